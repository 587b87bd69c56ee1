package io.carpool.campaign;

import java.util.ArrayList;
import java.util.List;

/**
 * One stretch of a joint data vector, such as the quadrupole or the northern patch.
 *
 * @param name as the runs' files call it
 * @param firstBin numbered from 0
 * @param bins how many it has
 */
public record Part(String name, int firstBin, int bins) {

  /** The parts that the settings name; none unless they add up to this many bins. */
  public static List<Part> of(Settings settings, int bins) {
    Table table = settings.get(Setting.PARTS);
    List<Part> parts = new ArrayList<>();
    int next = 0;
    for (int k = 0; table != null && k < table.names().size(); k++) {
      parts.add(new Part(table.names().get(k), next, (int) table.rows()[0][k]));
      next += parts.get(k).bins();
    }
    return next == bins ? parts : List.of();
  }
}
