package io.carpool.format.text;

import io.carpool.format.table.Limits;
import java.util.Arrays;

/** The lines of a text that are not blank, found without copying them. */
final class Lines {
  private static final String[] SPREADSHEET_ERRORS = {
    "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"
  };

  private final String text;

  /** Start, end and 1-based number of each line. */
  private int[] spans = new int[3 * 64];

  private int size;

  Lines(String text, Limits limits) {
    this.text = text;
    int feed = -1;
    int carriageReturn = -1;
    for (int start = 0, number = 1; start < text.length(); number++) {
      feed = feed < start ? next('\n', start) : feed;
      carriageReturn = carriageReturn < start ? next('\r', start) : carriageReturn;
      int end = Math.min(feed, carriageReturn);
      if (firstVisible(start, end) < end) {
        limits.checkNumbers(size + 1L);
        add(start, end, number);
      }
      start = end + (feed == end + 1 ? 2 : 1);
    }
  }

  private Lines(Lines whole, int from, int to) {
    text = whole.text;
    spans = Arrays.copyOfRange(whole.spans, 3 * from, 3 * to);
    size = to - from;
  }

  /** These lines alone, with the numbers that they have in the file. */
  Lines slice(int from, int to) {
    return new Lines(this, from, to);
  }

  /** Whether the line starts as a number does, which is quicker to tell than whether it is one. */
  boolean startsLikeANumber(int index) {
    return "0123456789+.".indexOf(text.charAt(firstVisible(spans[3 * index], spans[3 * index + 1])))
        >= 0;
  }

  private int next(char wanted, int from) {
    int found = text.indexOf(wanted, from);
    return found < 0 ? text.length() : found;
  }

  private int firstVisible(int start, int end) {
    int at = start;
    while (at < end && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private void add(int start, int end, int number) {
    if (3 * size == spans.length) {
      spans = Arrays.copyOf(spans, 2 * spans.length);
    }
    spans[3 * size] = start;
    spans[3 * size + 1] = end;
    spans[3 * size + 2] = number;
    size++;
  }

  int size() {
    return size;
  }

  int number(int index) {
    return spans[3 * index + 2];
  }

  String get(int index) {
    return text.substring(spans[3 * index], spans[3 * index + 1]);
  }

  /** Whether the last line that is not blank ends in a newline. */
  boolean endsCleanly() {
    return size > 0 && spans[3 * size - 2] < text.length();
  }

  boolean isComment(int index) {
    int at = firstVisible(spans[3 * index], spans[3 * index + 1]);
    // A spreadsheet quotes a comment that holds its separator.
    at += text.startsWith("\"#", at) ? 1 : 0;
    return startsComment(text, at) || text.startsWith("%", at) || text.startsWith("//", at);
  }

  /** The line without its trailing comment. */
  String content(int index) {
    String line = get(index);
    if (line.indexOf('#') < 0 && line.indexOf('!') < 0) {
      return line;
    }
    boolean quoted = false;
    for (int i = 0; i < line.length(); i++) {
      quoted ^= line.charAt(i) == '"';
      if (!quoted && startsComment(line, i)) {
        return line.substring(0, i).stripTrailing();
      }
    }
    return line;
  }

  private static boolean startsComment(String text, int at) {
    if (text.charAt(at) == '!') {
      return at == 0 || Character.isWhitespace(text.charAt(at - 1));
    }
    if (text.charAt(at) != '#') {
      return false;
    }
    for (String error : SPREADSHEET_ERRORS) {
      if (text.startsWith(error, at)) {
        return false;
      }
    }
    // Old Windows compilers print 1.#INF and 1.#QNAN, which must not be read as 1.
    return !text.startsWith("1.#", at - 2);
  }
}
