package io.carpool.campaign;

import io.carpool.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a campaign knows of one role of one seed. Entries are the truth that a service stores;
 * all else is derived from them.
 *
 * @param run the live run, if there is one
 * @param sequence the number of the change that brought the run
 * @param time when it came, in milliseconds since 1970; 0 if unknown
 * @param retracted the {@link Run#fingerprint fingerprints} of values that must stay out
 * @param refusal why the last values that came do not count: beside a live run, a conflict
 */
@Internal
public record Entry(
    Role role,
    String seed,
    @Nullable Run run,
    long sequence,
    long time,
    List<Long> retracted,
    @Nullable String refusal) {

  public static Entry blank(Role role, String seed) {
    return new Entry(role, seed, null, 0, 0, List.of(), null);
  }

  Entry refused(@Nullable String reason) {
    return new Entry(role, seed, run, sequence, time, retracted, reason);
  }
}
