/** How good an estimate is: error budget, stop decision, the paper's tests and outliers. */
@NullMarked
package io.carpool.diagnose;

import org.jspecify.annotations.NullMarked;
