/**
 * Dense linear algebra: products, Cholesky factors and symmetric eigenproblems. Hipparchus has all
 * three, but is too slow for an analysis that solves over a hundred eigenproblems;
 * docs/performance.md compares them.
 */
@NullMarked
package io.carpool.linalg;

import org.jspecify.annotations.NullMarked;
