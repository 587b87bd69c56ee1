package io.carpool.results;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import io.carpool.format.SettingFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A change of settings as JSON. Null sets one back to its default. A table is an array, an array of
 * rows, or {@code {"names": [...], "rows": [[...]]}}.
 */
@Internal
public final class SettingsJson {
  private SettingsJson() {}

  /** Throws {@link BadInput} for any name or value that is not a setting's. */
  public static Settings read(byte[] json) {
    JsonNode object = Json.parse(json);
    if (!object.isObject() && !object.isMissingNode()) {
      throw new BadInput("settings are a JSON object, such as {\"targetError\": 0.05}");
    }
    Settings change = Settings.NONE;
    for (Map.Entry<String, JsonNode> field : object.properties()) {
      Setting<?> setting = Setting.named(field.getKey());
      Object value = value(field.getValue(), setting.name());
      change =
          value instanceof Table table
              ? SettingFile.addTable(change, setting, table)
              : change.with(setting, value);
    }
    return change;
  }

  public static String write(Settings change) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    for (Map.Entry<Setting<?>, Optional<Object>> named : change.named().entrySet()) {
      fields.put(named.getKey().name(), named.getValue().orElse(null));
    }
    return Json.compact(fields);
  }

  private static @Nullable Object value(JsonNode node, String name) {
    return switch (node.getNodeType()) {
      case NULL -> null;
      case NUMBER -> node.doubleValue();
      case BOOLEAN -> node.booleanValue();
      case ARRAY -> new Table(rows(node, name));
      case OBJECT -> {
        List<String> names = new ArrayList<>();
        node.path("names").forEach(column -> names.add(column.asText()));
        yield new Table(names, rows(node.path("rows"), name + ".rows"));
      }
      default -> node.asText();
    };
  }

  private static double[][] rows(JsonNode array, String name) {
    if (!array.path(0).isArray()) {
      return Arrays.stream(Json.numbers(array, name))
          .mapToObj(value -> new double[] {value})
          .toArray(double[][]::new);
    }
    double[][] rows = new double[array.size()][];
    Arrays.setAll(rows, i -> Json.numbers(array.get(i), "each row of " + name));
    return rows;
  }
}
