package io.carpool.dashboard;

import static io.carpool.campaign.Role.SIMULATION;
import static io.carpool.campaign.Role.SURROGATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Program;
import io.carpool.Service;
import io.carpool.campaign.Role;
import io.carpool.format.Inputs;
import io.carpool.results.Json;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.Keys;

/** The dashboard of the packaged service, in Chromium. Each test has campaigns of its own. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DashboardIT {
  private static final String TOKEN = "a-token-for-the-dashboard";
  private static final String STOP = "Stop the N-body jobs; the target is met.";

  /** On a loaded machine the service may ask for a retry, and Chromium logs every such answer. */
  private static final String BUSY = "status of 503 (Service Unavailable)";

  @TempDir static Path data;
  private static Browser browser;
  private static Service service;

  @BeforeEach
  void signIn() {
    if (browser == null) {
      browser = new Browser();
      service = new Service(data);
      service.environment.put("CARPOOL_TOKEN", TOKEN);
      service.start();
    }
    browser.open(service.url() + "/?token=" + TOKEN);
  }

  @AfterEach
  void expectAQuietConsole() {
    if (browser != null) {
      assertThat(browser.consoleErrors()).allMatch(error -> error.endsWith(BUSY));
    }
  }

  @AfterAll
  static void close() {
    if (browser != null) {
      service.close();
      browser.close();
    }
  }

  @Test
  @Order(1)
  void shouldFollowACampaignFromNoRunsToTheStop() {
    expect("h1", "No campaigns yet");
    expect(".start", "carpool publish pk --url " + service.url());
    browser.screenshot("empty");

    publish("pk", SURROGATE, 0, 300);
    publish("pk", SIMULATION, 0, 8);
    expect("#overview", "1 of 1 campaign still needs simulations pk Warming up");
    browser.one(".campaigns a").sendKeys(Keys.ENTER);
    expect("#decision", "Keep the N-body jobs running; 12 more pairs before the first forecast.");
    expect("#analysed", "8 pairs and 300 surrogates.");
    expect("#fisher", "--derivatives");
    browser.screenshot("warming-up");

    service
        .cli(
            "configure", "pk",
            "--derivatives", "examples/pk/derivatives.txt",
            "--reference-covariance", "examples/pk/true-covariance.npy")
        .ok();
    publish("pk", SIMULATION, 8, 60);
    expect("#analysed", "60 pairs and 300 surrogates.");
    expect("#decision", service.status("pk").path("summary").asText());
    expect("#simulations", "60 of about");
    expect("#fisher tbody", "sigma8");
    browser.one("#error .chart").sendKeys(Keys.HOME);
    expect("#error .readout", "4 pairs");
    browser.screenshot("running");

    publish("pk", SIMULATION, 60, 300);
    publish("pk", SURROGATE, 300, 500);
    expect("#surrogates", "500 of about");
    expect("#decision", "Stop the N-body jobs; run ");

    publish("pk", SURROGATE, 500, 2000);
    expect("#decision", STOP);
    expect("#analysed", "300 pairs and 2,000 surrogates.");
    assertThat(browser.visible(".square canvas")).isEqualTo(7);
    assertThat(browser.driver.getTitle()).isEqualTo("Stop; target met · pk · Carpool");
    browser.screenshot("stopped");

    browser.one("header a").click();
    expect("#overview", "No campaign needs more simulations");
    browser.screenshot("overview");
  }

  @Test
  void shouldOfferOnlyDownloadsThatWork() throws Exception {
    publish("few", SURROGATE, 0, 10);
    publish("few", SIMULATION, 0, 5);
    show("few");
    expect("#analysed", "5 pairs and 10 surrogates.");

    List<?> links =
        (List<?>)
            browser.driver.executeScript(
                "return [...document.querySelectorAll('#downloads a')].map(a => a.pathname)");

    assertThat(links.toString()).contains("report.html", "mean.npy").doesNotContain("precision");
    for (Object link : links) {
      assertThat(service.get(link.toString()).statusCode()).as("%s", link).isEqualTo(200);
    }
  }

  @Test
  void shouldShowMarkupAsText() throws Exception {
    String seed = "<u title=\"x\">7";
    String parameter = "<u>Om</u>";
    Map<String, Object> derivatives =
        Map.of(
            "names", List.of(parameter, "ns", "s8"),
            "rows", Inputs.matrix(Path.of("examples/pk/derivatives.txt"), null).rows());
    service.send("PUT", "/api/campaigns/markup", Json.compact(Map.of("derivatives", derivatives)));
    publish("markup", SURROGATE, 0, 200);
    publish("markup", SIMULATION, 0, 25);
    show("markup");

    String inPath = URLEncoder.encode(seed, UTF_8).replace("+", "%20");
    service.send("PUT", "/api/campaigns/markup/simulations/" + inPath, "1.5\n<u>2</u>\n3.5\n");

    expect(".refused th", seed);
    expect(".refused td", "<u>2</u>");
    expect("#fisher tbody", parameter);
    expect("#verdict .alert", "REFUSED");
    browser.one("#verdict .alert").click();
    assertThat(browser.driver.switchTo().activeElement()).isEqualTo(browser.one("#warnings"));
    assertThat(browser.visible("u")).isZero();
    browser.screenshot("warnings");
  }

  @Test
  void shouldWaitForACampaignThatDoesNotExistYet() {
    show("later");
    expect("h1", "No campaign “later” yet");

    publish("later", SURROGATE, 0, 1);

    expect("#decision", "20 more pairs");
    assertThat(browser.consoleErrors())
        .allMatch(error -> error.contains("status of 404") || error.endsWith(BUSY));
  }

  @Test
  void shouldAskForTheTokenOnceItIsLost() {
    expect("#connection", "Live");
    browser.driver.manage().deleteAllCookies();

    browser.driver.executeScript("location.hash = '#/pk'");

    expect("#trouble", "needs its token");
    assertThat(browser.consoleErrors())
        .allMatch(error -> error.contains("status of 401") || error.endsWith(BUSY));
    // The page keeps asking, and would log more.
    browser.open("about:blank");
  }

  @Test
  void shouldPauseWhileHidden() {
    showStopped("hidden");
    Dimension size = browser.driver.manage().window().getSize();

    browser.driver.manage().window().minimize();
    try {
      expect("#decision", "No current decision");
      publish("hidden", SURROGATE, 200, 201);
    } finally {
      browser.driver.manage().window().setSize(size);
    }

    expect("#surrogates", "201");
    expect("#decision strong", "Stop the N-body jobs");
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void shouldWithdrawTheStopUntilTheServiceIsBack() {
    showStopped("restart");

    // A frozen service keeps the connection open, as a dead tunnel does.
    new Program(Map.of(), "sh", "-c", "kill -STOP " + service.process().pid()).finish().ok();
    expect("#trouble", "gone silent");
    assertThat(browser.text("#decision strong")).isEqualTo("No current decision.");
    assertThat(browser.driver.getTitle()).doesNotContain("Stop");
    browser.screenshot("stale");
    service.kill();
    expect("#trouble", "does not answer");

    service.start();
    expect("#decision strong", "Stop the N-body jobs");
    assertThat(browser.visible("#trouble")).isZero();
    // Chromium itself logs each request that fails.
    assertThat(browser.consoleErrors())
        .allMatch(error -> error.contains("Failed to load resource"));
    publish("restart", SIMULATION, 30, 31);
    expect("#analysed", "31 pairs and 200 surrogates.");
  }

  private static void showStopped(String campaign) {
    service.cli("configure", campaign, "--target-error", 0.5).ok();
    publish(campaign, SURROGATE, 0, 200);
    publish(campaign, SIMULATION, 0, 30);
    show(campaign);
    expect("#decision", STOP);
  }

  private static void show(String campaign) {
    browser.open(service.url() + "/#/" + campaign);
  }

  private static void expect(String selector, String text) {
    browser.eventually(() -> assertThat(browser.text(selector)).contains(text));
  }

  private static void publish(String campaign, Role role, int from, int to) {
    double[][] table = Inputs.matrix(Path.of("examples/pk", role.word() + "s.npy"), null).rows();
    service.publish(campaign, Service.runs(role, table, from, to));
  }
}
