"""Loops over rows of 16-bit scores, eight at a time. A row's `width` is a multiple of eight.

Compilers do not make vector instructions of these for themselves.
"""

from libc.stdint cimport int8_t, int16_t, int32_t

cdef enum:
    LANES = 8


cdef extern from *:
    """
    #if defined(__clang__) || __GNUC__ >= 9
    typedef int16_t hmmtag_Lanes __attribute__((vector_size(16)));
    typedef int8_t hmmtag_Bytes __attribute__((vector_size(8)));
    #define hmmtag_widened(bytes) __builtin_convertvector(bytes, hmmtag_Lanes)
    #define hmmtag_if(condition, yes, no) (((condition) & (yes)) | (~(condition) & (no)))
    #else  /* one lane, for other compilers */
    typedef int16_t hmmtag_Lanes;
    typedef int8_t hmmtag_Bytes;
    #define hmmtag_widened(bytes) (bytes)
    #define hmmtag_if(condition, yes, no) ((condition) ? (yes) : (no))
    #endif
    #define hmmtag_STEP sizeof(hmmtag_Bytes)

    static inline hmmtag_Lanes hmmtag_load(const int16_t *scores) {
        hmmtag_Lanes lanes;
        memcpy(&lanes, scores, sizeof lanes);
        return lanes;
    }

    static inline hmmtag_Lanes hmmtag_capped(hmmtag_Lanes lanes, const int16_t *caps) {
        return hmmtag_if(lanes < hmmtag_load(caps), lanes, hmmtag_load(caps));
    }

    /* Add rows to so many groups of lanes. With a constant there, the sums stay in registers. */
    static inline void hmmtag_add_groups(int16_t *sums, const int8_t *bytes, const int32_t *rows,
                                         size_t n, int groups) {
        hmmtag_Lanes lanes[3];
        hmmtag_Bytes added;
        size_t i;
        int k;
        for (k = 0; k < groups; k++) lanes[k] = hmmtag_load(sums + k * hmmtag_STEP);
        for (i = 0; i < n; i++)
            for (k = 0; k < groups; k++) {
                memcpy(&added, bytes + rows[i] + k * hmmtag_STEP, sizeof added);
                lanes[k] += hmmtag_widened(added);
            }
        for (k = 0; k < groups; k++) memcpy(sums + k * hmmtag_STEP, &lanes[k], sizeof lanes[k]);
    }

    static inline void hmmtag_add_bytes(int16_t *sums, const int8_t *bytes, const int32_t *rows,
                                        size_t n, size_t width) {
        size_t column = 0;
        for (; column + 3 * hmmtag_STEP <= width; column += 3 * hmmtag_STEP)
            hmmtag_add_groups(sums + column, bytes + column, rows, n, 3);
        for (; column < width; column += hmmtag_STEP)
            hmmtag_add_groups(sums + column, bytes + column, rows, n, 1);
    }

    static inline void hmmtag_sum_rows(int16_t *sums, const int16_t **rows, size_t n,
                                       const int16_t *caps, size_t width) {
        size_t column, i;
        for (column = 0; column < width; column += hmmtag_STEP) {
            hmmtag_Lanes lanes = hmmtag_load(rows[0] + column);
            for (i = 1; i < n; i++) lanes += hmmtag_load(rows[i] + column);
            lanes = hmmtag_capped(lanes, caps + column);
            memcpy(sums + column, &lanes, sizeof lanes);
        }
    }

    static inline int hmmtag_largest(const int16_t *scores, const int16_t *caps, size_t width) {
        hmmtag_Lanes tops = hmmtag_capped(hmmtag_load(scores), caps), lanes;
        int16_t each[hmmtag_STEP], top = -32768;
        size_t column;
        for (column = hmmtag_STEP; column < width; column += hmmtag_STEP) {
            lanes = hmmtag_capped(hmmtag_load(scores + column), caps + column);
            tops = hmmtag_if(lanes > tops, lanes, tops);
        }
        memcpy(each, &tops, sizeof tops);
        for (column = 0; column < hmmtag_STEP; column++) top = each[column] > top ? each[column] : top;
        return top;
    }

    static inline int hmmtag_count_from(const int16_t *scores, int16_t least, size_t width) {
        hmmtag_Lanes counts = {0}, none = {0};
        int16_t each[hmmtag_STEP], count = 0;
        size_t column;
        for (column = 0; column < width; column += hmmtag_STEP)
            counts += hmmtag_if(hmmtag_load(scores + column) >= least, none + 1, none);
        memcpy(each, &counts, sizeof counts);
        for (column = 0; column < hmmtag_STEP; column++) count += each[column];
        return count;
    }
    """
    # Add the n rows of bytes that start at `rows` to `sums`.
    void add_bytes "hmmtag_add_bytes" (
        int16_t* sums, const int8_t* bytes, const int32_t* rows, size_t n, size_t width
    ) noexcept nogil
    # Write the sums of n rows. In these two, no score counts as higher than its column's cap.
    void sum_rows "hmmtag_sum_rows" (
        int16_t* sums, const int16_t** rows, size_t n, const int16_t* caps, size_t width
    ) noexcept nogil
    int largest "hmmtag_largest" (
        const int16_t* scores, const int16_t* caps, size_t width
    ) noexcept nogil
    # Count the scores of `least` or more.
    int count_from "hmmtag_count_from" (
        const int16_t* scores, int16_t least, size_t width
    ) noexcept nogil
