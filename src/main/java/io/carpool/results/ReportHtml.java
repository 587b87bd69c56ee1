package io.carpool.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.campaign.History;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A campaign's page as one file that needs no service and no network. It runs the dashboard's own
 * modules, which an import map holds as data URLs.
 */
final class ReportHtml {
  private static final String DASHBOARD = "/dashboard/";
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  /** A data URL has no folder for "./" to stand for, so modules go by this prefix. */
  private static final String MODULE_PREFIX = "carpool/";

  private static final Pattern IMPORT = Pattern.compile("from \"\\./([\\w-]+\\.js)\"");
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  /** What report.js reads. */
  record Data(Report status, List<History.Point> points, Figures figures) {}

  private ReportHtml() {}

  static String of(Results results) {
    Report report = results.report();
    Map<String, String> modules = new TreeMap<>();
    addWithImports("report.js", modules);
    Data data = new Data(report, results.history().points(), Figures.of(results));
    Map<String, String> slots =
        Map.of(
            "campaign", asText(report.campaign()),
            "status", asText(StatusText.of(report)),
            "icon", dataUrl("image/svg+xml", resource(DASHBOARD + "icon.svg")),
            "styles", styles(),
            "modules", Json.compact(Map.of("imports", modules)),
            "library", library(),
            // Without a "<", no seed or name can end the script element or open a comment in it.
            "data", Json.compact(data).replace("<", "\\u003c"));
    // In one pass, so that users' text is never searched for slots.
    return SLOT.matcher(resource(DASHBOARD + "report.html"))
        .replaceAll(
            slot -> Matcher.quoteReplacement(Objects.requireNonNull(slots.get(slot.group(1)))));
  }

  private static String styles() {
    return resource(UPLOT + "dist/uPlot.min.css")
        + resource(DASHBOARD + "page.css")
        + resource(DASHBOARD + "verdict.css")
        + resource(DASHBOARD + "panels.css")
        + resource(DASHBOARD + "figures.css");
  }

  /** Its licence asks to go with every copy. */
  private static String library() {
    return "/*\n"
        + resource(UPLOT + "LICENSE")
        + "*/\n"
        + resource(UPLOT + "dist/uPlot.iife.min.js");
  }

  private static void addWithImports(String module, Map<String, String> modules) {
    if (modules.containsKey(MODULE_PREFIX + module)) {
      return;
    }
    String source = resource(DASHBOARD + module);
    String renamed = IMPORT.matcher(source).replaceAll("from \"" + MODULE_PREFIX + "$1\"");
    modules.put(MODULE_PREFIX + module, dataUrl("text/javascript", renamed));
    IMPORT.matcher(source).results().forEach(found -> addWithImports(found.group(1), modules));
  }

  private static String dataUrl(String type, String content) {
    return "data:"
        + type
        + ";base64,"
        + Base64.getEncoder().encodeToString(content.getBytes(UTF_8));
  }

  private static String asText(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }

  private static String resource(String path) {
    try (InputStream in =
        Objects.requireNonNull(ReportHtml.class.getResourceAsStream(path), path)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
