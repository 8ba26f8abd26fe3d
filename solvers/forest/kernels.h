/* The sums over a node's edges, four edges at a time, for processors that have AVX2.
 *
 * The choice is made at run time, so one build serves every x86-64 machine. Both kernels read up to
 * seven slots past an edge's children, and mask them out. A Bundle comes as `mask`, then `left`,
 * `right` and `tag`, and a Wide as two doubles.
 */
#pragma once
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) && defined(__GNUC__) && !defined(GRAMLOG_NO_VECTORS)
#include <immintrin.h>

#define VECTORS __attribute__((target("avx2"), unused)) static
#define has_vectors() __builtin_cpu_supports("avx2")

typedef struct __attribute__((may_alias)) {
    uint64_t mask;
    uint32_t left, right;
    int32_t tag;
    uint32_t order;
} Edges;

/* Each lane's sign is the bit of the mask that the lane's shift picks. */
#define LANES(mask, shifts) _mm256_castsi256_pd(_mm256_sllv_epi64(_mm256_set1_epi64x(mask), shifts))

VECTORS double vector_best_sum(
    const void* bundles, size_t count, const double* scores, const double* logs, double zero
) {
    const __m256i low = _mm256_setr_epi64x(63, 62, 61, 60);
    const __m256i high = _mm256_setr_epi64x(59, 58, 57, 56);
    const __m256d none = _mm256_set1_pd(-INFINITY);
    __m256d best = none;
    for (const Edges *edges = bundles, *end = edges + count; edges < end; edges++) {
        __m256d inner = none;
        for (uint64_t rest = edges->mask; rest;) {
            int bit = __builtin_ctzll(rest);
            const double *left = scores + edges->left + bit, *right = scores + edges->right + bit;
            __m256d first = _mm256_loadu_pd(left) + _mm256_loadu_pd(right);
            __m256d second = _mm256_loadu_pd(left + 4) + _mm256_loadu_pd(right + 4);
            first = _mm256_blendv_pd(none, first, LANES(rest >> bit, low));
            second = _mm256_blendv_pd(none, second, LANES(rest >> bit, high));
            inner = _mm256_max_pd(inner, _mm256_max_pd(first, second));
            rest &= ~0xFFULL << bit;
        }
        __m256d weight = _mm256_max_pd(_mm256_set1_pd(logs[edges->tag]), _mm256_set1_pd(zero));
        best = _mm256_max_pd(best, weight + inner);
    }
    best = _mm256_max_pd(best, _mm256_permute2f128_pd(best, best, 1));
    return best[0] > best[1] ? best[0] : best[1];
}

/* Gives 0 unless all terms have the exponent `total[1]`. The lanes hold edges 0, 2, 1 and 3. */
VECTORS int vector_sum_alike(
    const void* bundles, size_t count, const double* values, const double* weights, double* total
) {
    const __m256i shifts = _mm256_setr_epi64x(63, 61, 62, 60);
    const __m256d nothing = _mm256_setzero_pd();
    __m256d sum = nothing, unlike = nothing;
    for (const Edges *edges = bundles, *end = edges + count; edges < end; edges++) {
        __m256d inner = nothing, wanted = _mm256_set1_pd(total[1] - weights[2 * edges->tag + 1]);
        for (uint64_t rest = edges->mask; rest;) {
            int bit = __builtin_ctzll(rest);
            const double* left = values + 2 * ((size_t)edges->left + bit);
            const double* right = values + 2 * ((size_t)edges->right + bit);
            for (int half = 0; half < 2; half++, left += 8, right += 8) {
                __m256d a = _mm256_loadu_pd(left), b = _mm256_loadu_pd(left + 4);
                __m256d c = _mm256_loadu_pd(right), d = _mm256_loadu_pd(right + 4);
                __m256d lanes = LANES(rest >> bit >> 4 * half, shifts);
                __m256d exponents = _mm256_unpackhi_pd(a + c, b + d);
                inner += _mm256_blendv_pd(nothing, _mm256_unpacklo_pd(a * c, b * d), lanes);
                unlike = _mm256_or_pd(
                    unlike, _mm256_and_pd(lanes, _mm256_cmp_pd(exponents, wanted, _CMP_NEQ_UQ))
                );
            }
            rest &= ~0xFFULL << bit;
        }
        if (_mm256_movemask_pd(unlike)) return 0;
        sum += inner * _mm256_set1_pd(weights[2 * edges->tag]);
    }
    total[0] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    return 1;
}

#else
#define has_vectors() 0
#define vector_best_sum(bundles, count, scores, logs, zero) 0
#define vector_sum_alike(bundles, count, values, weights, total) 0
#endif
