// Prices an American put whose daily returns are skewed and fat-tailed.
#include <penta.h>
#include <stdio.h>

int main(void) {
    penta_contract put;
    penta_contract_init(&put, sizeof put);
    put.contract = PENTA_CONTRACT_VANILLA;
    put.type = PENTA_PUT;
    put.exercise = PENTA_AMERICAN;
    put.strike = 100;
    put.years = 1;

    penta_market market;
    penta_market_init(&market, sizeof market);
    market.spot = 100;
    market.rate = 0.05;
    market.vol = 0.2;
    market.skew = -0.24;
    market.kurt = 8.56;

    double price;
    penta_error error;
    if (penta_value(&put, &market, NULL, PENTA_ITEM_PRICE, &price, &error) != PENTA_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("%.4f\n", price);
    return 0;
}
