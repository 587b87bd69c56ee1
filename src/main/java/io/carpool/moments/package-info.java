/** Mergeable Welford accumulators, up to the fourth-order cross-moments of pairs. */
@NullMarked
package io.carpool.moments;

import org.jspecify.annotations.NullMarked;
