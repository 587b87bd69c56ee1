package io.carpool.transfer;

import io.carpool.Internal;
import org.jspecify.annotations.Nullable;

/**
 * The error of an estimate's inverse: |W Σ Wᵀ − 1|²/p, where W whitens the estimate and Σ is the
 * true covariance. It is about the fraction by which errors in the covariance add to the variance
 * of a typical fitted parameter (Dodelson and Schneider 2013).
 *
 * @param fromPool the part of the value that more surrogates would remove; null where there are too
 *     few unpaired ones to tell
 */
@Internal
public record Inflation(double value, double standardError, @Nullable Double fromPool) {}
