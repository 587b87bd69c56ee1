package io.carpool.client;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.carpool.Internal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A JSON answer as a tree of text, read by Jackson's parser alone: its data binding would take
 * longer to start than the rest of a command. A field that is absent or null has empty text.
 */
@Internal
public record Reply(String text, List<Reply> items, Map<String, Reply> fields) {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Reply ABSENT = new Reply("", List.of(), Map.of());

  static Reply parse(byte[] json) throws IOException {
    try (JsonParser parser = JSON.createParser(json)) {
      return parser.nextToken() == null ? ABSENT : read(parser);
    }
  }

  public Reply get(String field) {
    return fields.getOrDefault(field, ABSENT);
  }

  public String text(String field) {
    return get(field).text;
  }

  /** Whether the field is there, and true. */
  public boolean is(String field) {
    return text(field).equals("true");
  }

  private static Reply read(JsonParser parser) throws IOException {
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      List<Reply> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(read(parser));
      }
      return new Reply("", items, Map.of());
    }
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Reply> fields = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String name = parser.currentName();
        parser.nextToken();
        fields.put(name, read(parser));
      }
      return new Reply("", List.of(), fields);
    }
    return parser.currentToken() == JsonToken.VALUE_NULL
        ? ABSENT
        : new Reply(parser.getText(), List.of(), Map.of());
  }
}
