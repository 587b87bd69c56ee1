/** The runs that a campaign holds, and how they pair up by seed. */
@NullMarked
package io.carpool.campaign.ledger;

import org.jspecify.annotations.NullMarked;
