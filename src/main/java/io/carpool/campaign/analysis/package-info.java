/** From paired runs to their moments, and from a snapshot of those to the estimates. */
@NullMarked
package io.carpool.campaign.analysis;

import org.jspecify.annotations.NullMarked;
