package io.carpool.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Example;
import io.carpool.Program;
import io.carpool.Relay;
import io.carpool.Service;
import io.carpool.SharedService;
import io.carpool.campaign.Role;
import io.carpool.client.Uploads;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What {@code wait} does when a campaign changes between two of its requests. */
class WaitIT {
  private final Service service = SharedService.get();

  private void create(String campaign, String settings) {
    new Uploads(service.client(), campaign).configure(settings);
    service.publish(campaign, Example.madeUp(3, 60, 600, 1));
  }

  private void retractAllBut15Pairs(String campaign) {
    new Uploads(service.client(), campaign)
        .retract(
            IntStream.range(15, 60)
                .mapToObj(seed -> new Uploads.Retraction(Role.SIMULATION, "" + seed, null))
                .toList());
  }

  /** A relay that does something just before it passes on the first request of some kind. */
  private Relay stepIn(String atRequest, Runnable action) throws IOException {
    AtomicBoolean done = new AtomicBoolean();
    return new Relay(
        service,
        request -> {
          if (request.matches(atRequest) && !done.getAndSet(true)) {
            action.run();
          }
          return 0;
        });
  }

  @Test
  void shouldNotStopOnACampaignThatTurnedBackWhileAnotherWasAwaited() throws IOException {
    create("first", "{\"targetError\": 0.5}");
    create("second", "{\"targetError\": 0.5}");
    assertThat(InProcess.carpool("wait", "first", "second", "--url", service.url()).ok())
        .contains("first: CONVERGED", "second: CONVERGED");

    try (Relay relay = stepIn(".*/second.*", () -> retractAllBut15Pairs("first"))) {
      Program.Result wait =
          InProcess.carpool("wait", "first", "second", "--timeout", 0, "--url", relay.url());

      assertThat(wait.out()).isEmpty();
      assertThat(wait.err()).contains("first is at WARMING_UP");
      assertThat(wait.exit()).isEqualTo(3);
    }
  }
}
