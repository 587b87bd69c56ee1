/** From moments to estimates: the paper's mean and covariance, and the regularised covariance. */
@NullMarked
package io.carpool.estimate;

import org.jspecify.annotations.NullMarked;
