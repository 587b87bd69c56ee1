/**
 * One campaign as a plain library: runs and settings in, a report and arrays out. Start at {@link
 * io.carpool.campaign.Campaign}.
 */
@NullMarked
package io.carpool.campaign;

import org.jspecify.annotations.NullMarked;
