package io.carpool.campaign.checks;

import io.carpool.Internal;
import io.carpool.campaign.Entry;
import io.carpool.campaign.Report.Refusal;
import io.carpool.campaign.RunReasons;
import io.carpool.campaign.Shape;
import io.carpool.campaign.Warning;
import io.carpool.campaign.Warning.Code;
import io.carpool.campaign.Words;
import io.carpool.campaign.ledger.Ledger;
import io.carpool.campaign.ledger.Pairing;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The runs that came and do not count.
 *
 * @param refusals the first 100 of each kind
 */
@Internal
public record UncountedRuns(int count, List<Refusal> refusals, List<Warning> warnings) {
  public static final String CONFLICT =
      RunReasons.conflict("Publish with --replace to override them");

  private static final int LISTED = 100;

  public static UncountedRuns of(Ledger ledger, @Nullable Pairing pairing) {
    List<Refusal> otherShape = new ArrayList<>();
    if (pairing != null) {
      for (Map.Entry<Entry, Shape> aside : pairing.keptAside.entrySet()) {
        otherShape.add(refusal(aside.getKey(), pairing.shape.whyNot(aside.getValue())));
      }
    }
    List<Refusal> conflicts = new ArrayList<>();
    List<Refusal> unreadable = new ArrayList<>();
    for (Entry entry : ledger.refused()) {
      (entry.run() == null ? unreadable : conflicts)
          .add(refusal(entry, String.valueOf(entry.refusal())));
    }
    UncountedRuns all =
        new UncountedRuns(
            otherShape.size() + conflicts.size() + unreadable.size(),
            new ArrayList<>(),
            new ArrayList<>());
    all.add(Code.OTHER_SHAPE, "Kept aside: ", otherShape, "; then publish it with --replace.");
    all.add(Code.CONFLICT, "Came twice: ", conflicts, ".");
    all.add(Code.REFUSED, "Refused: ", unreadable, ".");
    return all;
  }

  private static Refusal refusal(Entry entry, String reason) {
    return new Refusal(entry.role().word(), entry.seed(), reason.replaceFirst("\\.$", ""));
  }

  private void add(Code code, String lead, List<Refusal> kind, String end) {
    if (kind.isEmpty()) {
      return;
    }
    refusals.addAll(kind.subList(0, Math.min(LISTED, kind.size())));
    List<String> seeds = kind.stream().map(Refusal::seed).distinct().toList();
    Refusal first = kind.get(0);
    String message =
        lead
            + (kind.size() == 1 ? "" : Words.listed("seed", seeds) + ". For one, ")
            + first.role()
            + " "
            + first.seed()
            + ": "
            + first.reason()
            + end;
    warnings.add(DataChecks.onSeeds(code, seeds, message, null));
  }
}
