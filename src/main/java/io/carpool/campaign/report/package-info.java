/** The decision on a campaign's targets, and the report that states it. */
@NullMarked
package io.carpool.campaign.report;

import org.jspecify.annotations.NullMarked;
