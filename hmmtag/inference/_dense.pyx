"""Forward-backward for a first-order model in which any state may follow any other.

There, rescaling at each token is as safe as logarithms, and a step is one matrix product.
"""

from libc.stdint cimport int32_t, int64_t

from hmmtag.inference._table cimport prefetch

cdef extern from *:
    """
    /* AVX2 is chosen at run time. It adds in the same order, so the results are the same. */
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
    __attribute__((target_clones("avx2", "default")))
    #endif
    static void times(const double *x, const double *matrix, double *out, int n, int width) {
        int i, j, k = 0;
        for (; k + 24 <= width; k += 24) {  /* 24 sums stay in registers. */
            double sums[24] = {0};
            for (i = 0; i < n; i++)
                for (j = 0; j < 24; j++) sums[j] += x[i] * matrix[(size_t)i * width + k + j];
            for (j = 0; j < 24; j++) out[k + j] = sums[j];
        }
        for (; k < width; k++)
            for (out[k] = 0, i = 0; i < n; i++) out[k] += x[i] * matrix[(size_t)i * width + k];
    }
    """
    void times(const double* x, const double* matrix, double* out, int n, int width) nogil


def padded(int states):
    """Return the width that rows of so many states must have."""
    return (states + 3) // 4 * 4 if states <= 8 else (states + 23) // 24 * 24


cdef inline double dot(const double* x, const double* y, int width) noexcept nogil:
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef int j
    for j in range(0, width, 4):
        a, b = a + x[j] * y[j], b + x[j + 1] * y[j + 1]
        c, d = c + x[j + 2] * y[j + 2], d + x[j + 3] * y[j + 3]
    return (a + b) + (c + d)


def sweep(const double[:, ::1] forward, const double[:, ::1] backward, const double[:, ::1] emit,
          const int32_t[::1] ids, const int64_t[::1] bounds, double[:, ::1] alpha,
          double[:, ::1] ahead, double[::1] scales, double[:, ::1] emit_counts,
          double[:, ::1] end_counts):
    """Run both passes over some sentences, which have a path each.

    `forward` is the transition matrix with a last row for the start, and `backward` its
    transpose with a last row for the stop. The likelihood is the product of `scales`, and the
    expected transitions are forward × (alpha[:-1].T @ ahead[1:]). Expected emissions are added
    to `emit_counts`, and expected starts and stops to the two rows of `end_counts`.
    """
    cdef int j, n = forward.shape[0] - 1, width = forward.shape[1]
    cdef Py_ssize_t sentence, t, first, last, later
    cdef const double* e
    cdef double* a
    cdef double* b
    cdef double* counts
    cdef double scale, stop
    with nogil:
        for sentence in range(bounds.shape[0] - 1):
            first, last = bounds[sentence] - bounds[0], bounds[sentence + 1] - bounds[0] - 1
            for t in range(first, last + 1):
                a, e = &alpha[t, 0], &emit[ids[t], 0]
                later = ids[min(t + 2, ids.shape[0] - 1)]
                for j in range(0, width, 8):  # A rare word's rows are not in the cache.
                    prefetch(&emit[later, j])
                    prefetch(&emit_counts[later, j])
                if t == first:
                    for j in range(width):
                        a[j] = forward[n, j]
                else:
                    times(&alpha[t - 1, 0], &forward[0, 0], a, n, width)
                scales[t] = dot(a, e, width)
                scale = 1 / scales[t]
                for j in range(width):
                    a[j] *= e[j] * scale
            stop = dot(&alpha[last, 0], &backward[n, 0], width)
            for j in range(width):
                ahead[last, j] = backward[n, j] / stop
                end_counts[1, j] += alpha[last, j] * ahead[last, j]
            for t in range(last, first - 1, -1):  # ahead[t] holds beta, until it is used.
                a, b, e = &alpha[t, 0], &ahead[t, 0], &emit[ids[t], 0]
                counts, scale = &emit_counts[ids[t], 0], 1 / scales[t]
                for j in range(width):
                    counts[j] += a[j] * b[j]
                if t == first:
                    for j in range(width):
                        end_counts[0, j] += a[j] * b[j]
                        b[j] = 0
                else:
                    for j in range(width):
                        b[j] *= e[j] * scale
                    times(b, &backward[0, 0], &ahead[t - 1, 0], n, width)
            scales[last] *= stop
