// Prices a chain of European calls, which share one transform.
#include <cstdio>
#include <penta.hpp>
#include <vector>

int main() {
    try {
        // spot, rate, vol, skew, kurt
        const auto market = penta::make_market(100, 0.05, 0.2, -0.5, 6);
        std::vector<penta_contract> calls;
        for (double strike : {90, 100, 110}) {
            calls.push_back(penta::make_contract(PENTA_CONTRACT_VANILLA, PENTA_CALL, strike, 0.5));
        }
        const auto prices = penta::value_batch(calls, {market}, {PENTA_ITEM_PRICE});
        for (size_t i = 0; i < calls.size(); ++i) std::printf("%3.0f %8.4f\n", calls[i].strike, prices[i]);
    } catch (const penta::error &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
