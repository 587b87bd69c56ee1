/** Warnings about the runs and the settings, and which of them bar a stop. */
@NullMarked
package io.carpool.campaign.checks;

import org.jspecify.annotations.NullMarked;
