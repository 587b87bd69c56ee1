package io.carpool.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.carpool.campaign.Outcome;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Shape;
import io.carpool.stream.Command;
import io.carpool.stream.Receipt;
import io.carpool.stream.Unavailable;
import org.junit.jupiter.api.Test;

/** While a campaign is behind, 202 goes only to a run that will count. */
class FateTest {
  private static final Run RUN = new Run(Role.SIMULATION, "1", new double[] {1, 2});
  private static final Run OTHER = new Run(Role.SIMULATION, "1", new double[] {3, 4});
  private static final Shape SAME = Shape.of(RUN.values());
  private static final Shape LONGER = Shape.of(new double[3]);

  private static int status(Receipt receipt, Shape common, Run live, boolean replace) {
    return Fate.ofRun(new Command.Add("pk", RUN, replace), receipt, false, common, live).status();
  }

  @Test
  void shouldRefuseAStoredRunThatWillNotCount() {
    assertThat(status(new Receipt.OfRun(Outcome.ACCEPTED), SAME, null, false)).isEqualTo(202);
    assertThat(status(new Receipt.OfRun(Outcome.CONFLICT), SAME, null, false)).isEqualTo(409);
    assertThat(status(new Receipt.OfRun(Outcome.ACCEPTED), LONGER, null, false)).isEqualTo(422);
  }

  @Test
  void shouldPromiseNothingOfAnUnreadRunThatIsInDoubt() {
    Receipt unread = new Receipt.Pending();
    assertThat(status(unread, SAME, RUN, false)).isEqualTo(202);
    assertThat(status(unread, SAME, OTHER, true)).isEqualTo(202);
    assertThatThrownBy(() -> status(unread, SAME, OTHER, false)).isInstanceOf(Unavailable.class);
    assertThatThrownBy(() -> status(unread, LONGER, null, false)).isInstanceOf(Unavailable.class);
  }
}
