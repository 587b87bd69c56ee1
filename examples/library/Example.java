import io.carpool.campaign.Campaign;
import io.carpool.campaign.Report;
import io.carpool.campaign.ResultArray;
import io.carpool.campaign.Results;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.format.Inputs;
import java.nio.file.Path;

/** Carpool as a plain library: adds simulations until the campaign says that it has enough. */
public class Example {
  public static void main(String[] args) {
    Path folder = Path.of(args.length > 0 ? args[0] : "examples/pk");
    double[][] simulations = Inputs.matrix(folder.resolve("simulations.npy"), null).rows();
    double[][] surrogates = Inputs.matrix(folder.resolve("surrogates.npy"), null).rows();

    Campaign campaign = new Campaign("pk");
    campaign.configure(Settings.NONE.with(Setting.TARGET_INFLATION, 0.05));
    for (int seed = 0; seed < surrogates.length; seed++) {
      campaign.add(new Run(Role.SURROGATE, Integer.toString(seed), surrogates[seed]));
    }
    for (int seed = 0; seed < simulations.length; seed++) {
      campaign.add(new Run(Role.SIMULATION, Integer.toString(seed), simulations[seed]));
      // The error of the inverse takes a whole analysis, so look at it after every tenth pair.
      if (seed % 10 == 9 && campaign.results().report().decision().stopsSimulations()) {
        break;
      }
    }

    Results results = campaign.results();
    Report report = results.report();
    double[][] precision = results.matrix(ResultArray.PRECISION);
    System.out.println(report.summary());
    System.out.printf(
        "%d pairs are as good as %.0f plain simulations, and give a precision matrix of %d bins.%n",
        report.pairs(), report.inverse().equivalentSimulations(), precision.length);
    report.warnings().forEach(warning -> System.out.println(warning.message()));
  }
}
