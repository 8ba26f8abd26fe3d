/* The products of a DiagonalRun, with a lane for each start, for processors that have AVX2.
 *
 * lanes.pyx has the same sums for one lane at a time. These read up to three slots past a diagonal,
 * and mask them out. The structs are those of chain_diagonals.pxd and chain_pairs.pxd.
 */
#include "kernels.h"

#ifdef VECTORS
#define INLINED __attribute__((target("avx2"), always_inline)) static inline
#define FIELDS typedef struct __attribute__((may_alias))
#define EACH(v) _Pragma("GCC unroll 12") for (int v = 0; v < count; v++)
#define LOAD(values, v) _mm256_loadu_pd((values) + 4 * (v))
#define STORE(values, v, lanes) _mm256_storeu_pd((values) + 4 * (v), lanes)

FIELDS { uint32_t left, right; } LaneSplit;
FIELDS { int32_t head, tag; } LaneRule;
FIELDS { uint32_t first_split, split_count, first_rule, rule_count, low, high; } LaneProduct;
FIELDS {
    const LaneSplit* splits;
    const LaneRule* rules;
    const uint32_t* heads;
    const double *left, *right, *weights;
    double *out, *uses;
} LaneOperands;

/* Twelve vectors fit in registers. With a constant `count`, no loop over them is left. */
#define WITH(n, call) case n: { const int count = n; call; } break;
#define IN_CHUNKS(product, call) \
    for (size_t at = product->low & ~3u; at < product->high; at += 48) \
        switch ((product->high - at + 3) / 4) { \
            WITH(1, call) WITH(2, call) WITH(3, call) WITH(4, call) WITH(5, call) WITH(6, call) \
            WITH(7, call) WITH(8, call) WITH(9, call) WITH(10, call) WITH(11, call) \
            default: WITH(12, call) \
        }

INLINED __m256d lanes_plus(int best, __m256d a, __m256d b) {
    if (best) return _mm256_max_pd(a, b);
    return a + b;
}

INLINED __m256d lanes_times(int best, __m256d a, __m256d b) { return best ? a + b : a * b; }

INLINED __m256d lanes_below(size_t at, size_t end) {
    const __m256i places = _mm256_setr_epi64x(0, 1, 2, 3);
    return _mm256_castsi256_pd(_mm256_cmpgt_epi64(_mm256_set1_epi64x(end - at), places));
}

INLINED void lanes_trim(__m256d* lanes, int count, const LaneProduct* p, size_t at, __m256d zero) {
    lanes[0] = _mm256_blendv_pd(lanes[0], zero, lanes_below(at, p->low));
    lanes[count - 1] =
        _mm256_blendv_pd(zero, lanes[count - 1], lanes_below(at + 4 * count - 4, p->high));
}

INLINED void lanes_join(
    int best, __m256d* sums, int count, const LaneOperands* in, const LaneProduct* p, size_t at
) {
    const __m256d zero = _mm256_set1_pd(best ? -INFINITY : 0);
    const LaneSplit *split = in->splits + p->first_split, *end = split + p->split_count;
    EACH(v) sums[v] = zero;
    for (; split < end; split++) {
        const double *left = in->left + split->left + at, *right = in->right + split->right + at;
        EACH(v) sums[v] = lanes_plus(best, sums[v], lanes_times(best, LOAD(left, v), LOAD(right, v)));
    }
    lanes_trim(sums, count, p, at, zero);
}

INLINED void lanes_up(int best, int count, const LaneOperands* in, const LaneProduct* p, size_t at) {
    __m256d sums[12];
    const LaneRule *rule = in->rules + p->first_rule, *end = rule + p->rule_count;
    lanes_join(best, sums, count, in, p, at);
    for (; rule < end; rule++) {
        double* head = in->out + in->heads[rule->head] + at;
        __m256d weight = _mm256_set1_pd(in->weights[rule->tag]);
        EACH(v) STORE(head, v, lanes_plus(best, lanes_times(best, sums[v], weight), LOAD(head, v)));
    }
}

INLINED void lanes_down(int count, const LaneOperands* in, const LaneProduct* p, size_t at) {
    const __m256d zero = _mm256_setzero_pd();
    __m256d sums[12], above[12];
    const LaneRule *rule = in->rules + p->first_rule, *last = rule + p->rule_count;
    const LaneSplit *split = in->splits + p->first_split, *end = split + p->split_count;
    lanes_join(0, sums, count, in, p, at);
    EACH(v) above[v] = zero;
    for (; rule < last; rule++) {
        const double* head = in->out + in->heads[rule->head] + at;
        __m256d weight = _mm256_set1_pd(in->weights[rule->tag]), used = zero;
        EACH(v) above[v] += weight * LOAD(head, v), used += sums[v] * LOAD(head, v);
        __m128d half = _mm256_castpd256_pd128(used) + _mm256_extractf128_pd(used, 1);
        in->uses[rule->tag] += (half[0] + half[1]) * weight[0];
    }
    lanes_trim(above, count, p, at, zero);
    for (; split < end; split++) {
        const double *left = in->left + split->left + at, *right = in->right + split->right + at;
        double *to_left = in->out + split->left + at, *to_right = in->out + split->right + at;
        EACH(v) STORE(to_left, v, LOAD(to_left, v) + above[v] * LOAD(right, v));
        EACH(v) STORE(to_right, v, LOAD(to_right, v) + above[v] * LOAD(left, v));
    }
}

VECTORS void vector_up(int best, const void* operands, const void* products, size_t number) {
    const LaneOperands in = *(const LaneOperands*)operands;
    const LaneProduct *p = products, *end = p + number;
    if (best)
        for (; p < end; p++) IN_CHUNKS(p, lanes_up(1, count, &in, p, at))
    else
        for (; p < end; p++) IN_CHUNKS(p, lanes_up(0, count, &in, p, at))
}

VECTORS void vector_down(const void* operands, const void* products, size_t number) {
    const LaneOperands in = *(const LaneOperands*)operands;
    while (number--) {
        const LaneProduct* p = (const LaneProduct*)products + number;
        IN_CHUNKS(p, lanes_down(count, &in, p, at))
    }
}

#else
#define vector_up(best, operands, products, number) ((void)0)
#define vector_down(operands, products, number) ((void)0)
#endif
