// Each typed function gives what its worksheet function gives, and writes results only on success.

#include "cases.h"

#include <math.h>

// An anchor outside the library: with no skew or kurt, the price is Black and Scholes's.
static void check_black_scholes(void) {
    penta_option put = valid_inputs().option;
    put.skew = put.kurt = 0;
    const double spread = put.vol * sqrt(put.years);
    const double forward = put.spot * exp((put.rate - put.dividend_yield) * put.years);
    const double d1 = log(forward / put.strike) / spread + spread / 2, d2 = d1 - spread;
    const double at_expiry = (put.strike * erfc(d2 / sqrt(2)) - forward * erfc(d1 / sqrt(2))) / 2;
    double price;
    CHECK(penta_price(&put, &price, NULL) == PENTA_OK);
    CHECK(fabs(price - exp(-put.rate * put.years) * at_expiry) < 1e-12);
}

static void check_method_name(void) {
    const inputs in = valid_inputs();
    const penta_contract american = contract_of(PENTA_CONTRACT_VANILLA);
    const penta_market market = market_of(&in.option);
    const char *name = NULL;
    CHECK(penta_method_name(&american, &market, NULL, &name, NULL) == PENTA_OK && strcmp(name, "lattice") == 0);
    CHECK(penta_method_name(&american, &market, NULL, NULL, NULL) == PENTA_ERROR_MISUSE);
}

static void check_version(void) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", PENTA_VERSION_MAJOR, PENTA_VERSION_MINOR, PENTA_VERSION_PATCH);
    CHECK(strcmp(penta_version(), version) == 0);
    penta_table *table;
    CHECK(sheet_call("VERSION", NULL, &table) == PENTA_OK);
    CHECK(strstr(table->text, version) && strstr(table->text, penta_vector_path()));
    penta_table_free(table);
    penta_table_free(NULL);
}

// 18 June 2027 is day 45,094 from 1904. The price is Black and Scholes's.
static void check_day_zero(void) {
    const char trade[] = "type=put;spot=100;strike=100;rate=5%;vol=0.2;years=45094;today=2026-12-18";
    const penta_shape shape = {1, 1};
    const penta_cell cell = {PENTA_CELL_TEXT, sizeof trade - 1, 0};
    penta_table *table;
    CHECK(penta_sheet_call_from(19040101, "VALUE", &shape, 1, &cell, 1, trade, cell.length, NULL, &table, NULL) ==
          PENTA_OK);
    CHECK(fabs(table->cells->number - 4.415277063149) < 1e-9);
    penta_table_free(table);
    CHECK(penta_sheet_call_from(1904, "VERSION", NULL, 0, NULL, 0, NULL, 0, NULL, &table, NULL) == PENTA_ERROR_VALUE);
}

static void check_catalogue(void) {
    size_t index = 0;
    for (const penta_function_info *function; (function = penta_sheet_function(index)); index++) {
        for (size_t place = 0; place < function->argument_count; place++) {
            CHECK_CASE(function->name, penta_sheet_argument(index, place)->name[0]);
        }
        CHECK_CASE(function->name, !penta_sheet_argument(index, function->argument_count));
        // Whatever a sheet can calculate, a typed function can. POSITIONS only reads a download.
        int has_case = strcmp(function->name, "POSITIONS") == 0;
        for (size_t i = 0; i < LENGTH(CASES); i++) has_case |= strstr(CASES[i].formula, function->name) != NULL;
        CHECK_CASE(function->name, has_case || function->argument_count == 0);
    }
    CHECK(index > 0);
}

int main(void) {
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        penta_table *expected = formula_result(i);
        check_success(i, expected);
        check_failure(i);
        penta_table_free(expected);
    }
    check_black_scholes();
    check_method_name();
    check_version();
    check_day_zero();
    check_catalogue();
    return 0;
}
