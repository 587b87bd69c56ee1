package io.carpool.format.text;

import io.carpool.format.table.NumberText;
import java.util.List;

/** Judges whether a text's last number, with no newline after it, was cut while being written. */
final class CutNumber {
  private CutNumber() {}

  /** How many decimals, digits of the exponent, and significant digits a number is written with. */
  private record Form(int decimals, int exponent, int significant) {
    static Form of(String number) {
      int mark = Math.max(number.indexOf('e'), number.indexOf('E'));
      String mantissa = mark < 0 ? number : number.substring(0, mark);
      int point = mantissa.indexOf('.');
      return new Form(
          point < 0 ? 0 : mantissa.length() - point - 1,
          mark < 0 ? 0 : number.substring(mark + 1).replace("+", "").replace("-", "").length(),
          mantissa.replace(".", "").replaceFirst("^[-+0]+", "").length());
    }
  }

  /** Whether {@code last} is shorter than the format that the cells before it all share. */
  static boolean isCut(String last, List<String> before) {
    int count = 0;
    boolean fixedDecimals = true;
    Form least = new Form(0, Integer.MAX_VALUE, Integer.MAX_VALUE);
    for (String cell : before) {
      String number = NumberText.toJava(cell.replace(',', '.'));
      if (number != null && Double.isFinite(Double.parseDouble(number))) {
        Form form = Form.of(number);
        fixedDecimals &= count++ == 0 || form.decimals == least.decimals;
        least =
            new Form(
                form.decimals,
                Math.min(least.exponent, form.exponent),
                Math.min(least.significant, form.significant));
      }
    }
    String number = NumberText.toJava(last.replace(',', '.'));
    if (count == 0 || number == null) {
      return count > 0 && (last.isEmpty() || "nan".startsWith(last) || !NumberText.isMissing(last));
    }
    if (!Double.isFinite(Double.parseDouble(number))) {
      return false;
    }
    Form form = Form.of(number);
    // A few short numbers may have been typed by hand, so their likeness shows no fixed format.
    boolean printed = least.decimals >= 3 || count >= 5;
    if (least.exponent > 0) {
      return form.exponent < least.exponent && (printed || least.exponent > 1);
    }
    if (form.exponent > 0) {
      return form.exponent == 1
          && printed
          && Math.abs(Double.parseDouble(number)) < 1e7
          && number.endsWith("0");
    }
    return (fixedDecimals && printed && form.decimals < least.decimals)
        || (least.significant >= (count >= 5 ? 6 : 10)
            && form.significant <= least.significant - 3);
  }
}
