// Eight threads call every function at once, from the library's very first call, and each gets
// the bits that one thread gets.

#include "cases.h"

#include <pthread.h>
#include <valgrind/valgrind.h>

enum { MOST_THREADS = 8 };

static pthread_barrier_t start;

typedef struct {
    pthread_t thread;
    size_t first_case;
    penta_table *results[LENGTH(CASES)];
} caller;

static void *call_everything(void *context) {
    caller *self = context;
    pthread_barrier_wait(&start);
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        const size_t index = (self->first_case + i) % LENGTH(CASES);
        self->results[index] = formula_result(index);
        check_success(index, self->results[index]);
        check_failure(index);
    }
    return NULL;
}

int main(void) {
    // Valgrind runs one thread at a time, so more would only repeat its checks.
    const size_t threads = RUNNING_ON_VALGRIND ? 2 : MOST_THREADS;
    caller callers[MOST_THREADS];
    CHECK(pthread_barrier_init(&start, NULL, (unsigned)threads) == 0);
    for (size_t t = 0; t < threads; t++) {
        // In pairs, so that calls meet both their like and others.
        callers[t].first_case = t / 2 * 2 * LENGTH(CASES) / threads;
        CHECK(pthread_create(&callers[t].thread, NULL, call_everything, &callers[t]) == 0);
    }
    for (size_t t = 0; t < threads; t++) CHECK(pthread_join(callers[t].thread, NULL) == 0);
    for (size_t i = 0; i < LENGTH(CASES); i++) {
        const penta_table *first = callers[0].results[i];
        check_success(i, first);
        for (size_t t = threads; t-- > 0;) {
            penta_table *table = callers[t].results[i];
            CHECK_CASE(CASES[i].formula, table->rows == first->rows && table->columns == first->columns);
            const size_t size = sizeof(penta_cell) * table->rows * table->columns;
            CHECK_CASE(CASES[i].formula, memcmp(table->cells, first->cells, size) == 0);
            penta_table_free(table);
        }
    }
    return 0;
}
