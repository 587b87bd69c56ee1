package io.carpool.stream.records;

import io.carpool.Internal;
import io.carpool.avro.SettingsRecord;
import io.carpool.avro.TableRecord;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts settings to and from their Avro record. */
@Internal
public final class SettingsCodec {
  private SettingsCodec() {}

  public static SettingsRecord toRecord(String campaign, Settings settings) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    settings
        .named()
        .forEach(
            (setting, value) ->
                values.put(
                    setting.name(),
                    value.orElse(null) instanceof Table table
                        ? new TableRecord(
                            table.names(), Arrays.stream(table.rows()).map(Avro::pack).toList())
                        : value.orElse(null)));
    return new SettingsRecord(campaign, values);
  }

  /** Throws {@link BadInput} for a name or a value that is not that of a setting. */
  public static Settings fromRecord(SettingsRecord record) {
    Settings settings = Settings.NONE;
    for (Map.Entry<String, Object> field : record.getSettings().entrySet()) {
      Object value = field.getValue();
      if (Setting.named(field.getKey()).equals(Setting.REFERENCE_SIMULATIONS)) {
        // A small record could grow into a huge matrix, on the stream thread.
        throw new BadInput(
            "on this topic, give referenceCovariance in place of referenceSimulations");
      }
      if (value instanceof TableRecord table) {
        double[][] rows = table.getRows().stream().map(Avro::unpack).toArray(double[][]::new);
        value = new Table(List.copyOf(table.getNames()), rows);
      }
      settings = settings.with(Setting.named(field.getKey()), value);
    }
    return settings;
  }
}
