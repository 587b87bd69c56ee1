package io.carpool.format.binary;

import io.carpool.format.table.BadFile;
import java.util.ArrayList;
import java.util.List;

/**
 * Parses the Python literal of a .npy header. Tuples and lists become lists, a dict becomes the
 * list of its keys and values in turn, and everything else a string.
 */
final class PythonLiteral {
  private static final int DEEPEST = 8;

  private final String text;
  private int at;

  private PythonLiteral(String text) {
    this.text = text;
  }

  static Object parse(String text) {
    return new PythonLiteral(text).value(0);
  }

  private Object value(int depth) {
    char first = peek();
    int start = at++;
    if ("{[(".indexOf(first) >= 0 && depth < DEEPEST) {
      List<Object> items = new ArrayList<>();
      while ("}])".indexOf(peek()) < 0) {
        items.add(value(depth + 1));
      }
      at++;
      return items;
    }
    if (first == '\'' || first == '"') {
      at = text.indexOf(first, at) + 1;
      if (at == 0) {
        throw malformed();
      }
      return text.substring(start + 1, at - 1);
    }
    if (!Character.isLetterOrDigit(first)) {
      throw malformed();
    }
    if (first == 'u' && text.startsWith("'", at)) {
      return value(depth);
    }
    while (at < text.length() && Character.isLetterOrDigit(text.charAt(at))) {
      at++;
    }
    return text.substring(start, at);
  }

  private char peek() {
    while (at < text.length() && " ,:\n".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    if (at == text.length()) {
      throw malformed();
    }
    return text.charAt(at);
  }

  static BadFile malformed() {
    return BadFile.damaged("its .npy header is malformed");
  }
}
