package io.carpool.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.campaign.BadInput;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import io.carpool.diagnose.Parameter;
import io.carpool.format.NumericArray;
import io.carpool.format.Outputs;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The files of one set of results, by name. Each says which estimate it is, from how many runs. */
public final class ResultFiles {
  /** Every array, and the report, in one file for NumPy. */
  public static final String NPZ = "results.npz";

  /** Every array in one file for likelihood codes, with the chosen estimate as COVMAT. */
  public static final String FITS = "results.fits";

  public static final String HISTORY = "history.csv";

  /** The status in sentences, and what each array is. */
  public static final String README = "README.txt";

  private static final List<String> DOCUMENTS =
      List.of("report.json", "report.html", README, HISTORY);

  private static final Map<String, String> MEANINGS =
      Map.ofEntries(
          Map.entry("x", "where the bins lie"),
          Map.entry("mean", "the CARPool mean"),
          Map.entry("mean-error", "standard error of the CARPool mean"),
          Map.entry("mean-lower", "lower end of the 95% Student-t interval of the CARPool mean"),
          Map.entry("mean-upper", "upper end of the 95% Student-t interval of the CARPool mean"),
          Map.entry("covariance", "the paper's CARPool estimate; may have no inverse"),
          Map.entry("covariance-error", "standard error of each element of the paper's estimate"),
          Map.entry("variance-reduction", "of the paper's estimate, given an exact pool"),
          Map.entry("beta", "control coefficient of each element of the paper's estimate"),
          Map.entry("covariance-sample", "sample covariance of the paired simulations"),
          Map.entry("precision-sample", "inverse sample covariance, times the Hartlap factor"),
          Map.entry("covariance-regularised", "the regularised estimate; positive definite"),
          Map.entry("precision", "inverse of the regularised estimate; takes no Hartlap factor"),
          Map.entry("fisher", "Fisher matrix of the regularised estimate"));

  /** Writes one file. */
  public interface Writer {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Results results;
  private final Report report;
  private final Estimator forFits;

  public ResultFiles(Results results, Estimator forFits) {
    this.results = results;
    this.forFits = forFits;
    report = results.report();
  }

  /** Whether an export can have written a file of this name. */
  public static boolean isOurs(String file) {
    return DOCUMENTS.contains(file)
        || file.equals(NPZ)
        || file.equals(FITS)
        || ((file.endsWith(".npy") || file.endsWith(".txt"))
            && Results.ARRAYS.contains(file.substring(0, file.length() - 4)));
  }

  /** The files of the results folder, without the npz and the FITS file. */
  public List<String> folder() {
    List<String> files = new ArrayList<>(DOCUMENTS);
    for (String array : arrayNames()) {
      files.add(array + ".npy");
      files.add(array + ".txt");
    }
    return files;
  }

  /** The writer of a file; null for an unknown name, and {@link BadInput} if it must wait. */
  public @Nullable Writer writer(String file) {
    return switch (file) {
      case "report.json" -> text(Json.pretty(report));
      case "report.html" -> text(ReportHtml.of(results));
      case README -> text(readme());
      case HISTORY -> text(HistoryCsv.of(results.history(), parameterNames()));
      case NPZ -> out -> Outputs.npz(arrays(), npzTexts(), out);
      case FITS -> fits();
      default -> arrayWriter(file);
    };
  }

  private @Nullable Writer arrayWriter(String file) {
    String name = file.substring(0, Math.max(0, file.lastIndexOf('.')));
    if (!Results.ARRAYS.contains(name)) {
      return null;
    }
    if (report.missing().containsKey(name)) {
      throw new BadInput("there is no " + name + " yet: " + report.missing().get(name));
    }
    return switch (file.substring(name.length())) {
      case ".npy" -> out -> Outputs.npy(array(name), out);
      case ".txt" -> out -> Outputs.txt(array(name), List.of(describe(name), origin()), out);
      case ".json" -> {
        Map<String, ?> kind =
            results.vectors().containsKey(name) ? results.vectors() : results.matrices();
        yield out -> Json.write(Objects.requireNonNull(kind.get(name)), out);
      }
      default -> null;
    };
  }

  /** A copy, so it is made only as it is written. */
  private NumericArray array(String name) {
    double[] vector = results.vectors().get(name);
    return vector != null
        ? NumericArray.of(vector)
        : NumericArray.of(Objects.requireNonNull(results.matrices().get(name)));
  }

  private List<String> arrayNames() {
    return Results.ARRAYS.stream().filter(name -> !report.missing().containsKey(name)).toList();
  }

  private Map<String, NumericArray> arrays() {
    Map<String, NumericArray> arrays = new LinkedHashMap<>();
    arrayNames().forEach(name -> arrays.put(name, array(name)));
    return arrays;
  }

  private Map<String, String> npzTexts() {
    return Map.of("report", Json.compact(report), "readme", readme());
  }

  private Writer fits() {
    if (report.missing().containsKey(forFits.array)) {
      throw new BadInput(
          "COVMAT would hold the "
              + forFits.word()
              + " estimate, which "
              + report.missing().get(forFits.array)
              + ". Wait for more runs, or choose another with --estimate");
    }
    Map<String, NumericArray> images = new LinkedHashMap<>();
    images.put("COVMAT", array(forFits.array));
    arrays().forEach((name, a) -> images.put(name.toUpperCase(Locale.ROOT).replace('-', '_'), a));
    Map<String, Object> cards = new LinkedHashMap<>();
    cards.put("CAMPAIGN", report.campaign());
    cards.put("ESTIMATE", forFits.word());
    cards.put("PAIRS", report.pairs());
    cards.put("SURROGAT", report.surrogates());
    cards.put("DECISION", report.decision().name());
    return out -> Outputs.fits(images, cards, out);
  }

  private String readme() {
    StringBuilder text = new StringBuilder(origin() + "\n\n" + StatusText.of(report) + "\n");
    arrayNames().forEach(name -> text.append(describe(name)).append('\n'));
    report.missing().forEach((name, why) -> text.append(name + " is left out: " + why + "\n"));
    return text.toString();
  }

  private String describe(String name) {
    return name
        + ": "
        + MEANINGS.get(name)
        + (name.equals("fisher") ? ", for " + String.join(", ", parameterNames()) : "");
  }

  private String origin() {
    return "Carpool campaign "
        + report.campaign()
        + ", from "
        + report.pairs()
        + " pairs and "
        + report.surrogates()
        + " surrogates";
  }

  private List<String> parameterNames() {
    return report.parameters().stream().map(Parameter::name).toList();
  }

  private static Writer text(String text) {
    return out -> out.write(text.getBytes(UTF_8));
  }
}
