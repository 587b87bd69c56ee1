package io.carpool.format.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Parses JSON into maps, lists, strings and numbers, without the start-up time of databind. */
final class JsonTree {
  private static final int DEEPEST = 16;
  private static final int LONGEST_NAME = 256;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(DEEPEST)
                  .maxNameLength(LONGEST_NAME)
                  .build())
          .build();

  private final JsonParser parser;
  private final Limits limits;
  private int values;

  private JsonTree(JsonParser parser, Limits limits) {
    this.parser = parser;
    this.limits = limits;
  }

  /** A null becomes NaN. */
  static Object parse(String text, Limits limits) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      parser.nextToken();
      Object root = new JsonTree(parser, limits).value();
      if (parser.nextToken() != null) {
        throw new BadFile(
            "line "
                + parser.currentLocation().getLineNr()
                + " starts a second JSON value. Put the values in one array.");
      }
      return root;
    } catch (JsonProcessingException e) {
      throw refusal(e, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static BadFile refusal(JsonProcessingException e, String text) {
    String cause = String.valueOf(e.getOriginalMessage());
    String end = text.stripTrailing();
    if (cause.contains("end-of-input")
        || !(end.endsWith("]") || end.endsWith("}") || end.contains("\n"))) {
      return BadFile.cutShort("its JSON ends early");
    }
    JsonLocation at = e.getLocation();
    return new BadFile(
        "it is not valid JSON"
            + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr())
            + " ("
            + BadFile.excerpt(cause)
            + "). Write it with json.dump or, if it is a text table, start its header with #.");
  }

  private Object value() throws IOException {
    limits.checkNumbers(++values);
    return switch (parser.currentToken()) {
      case START_ARRAY -> array();
      case START_OBJECT -> object();
      case VALUE_NUMBER_INT -> parser.getNumberValue();
      case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
      case VALUE_NULL -> Double.NaN;
      default -> parser.getText();
    };
  }

  private List<Object> array() throws IOException {
    List<Object> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      items.add(value());
    }
    return items;
  }

  private Map<String, Object> object() throws IOException {
    Map<String, Object> members = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      members.put(name, value());
    }
    return members;
  }
}
