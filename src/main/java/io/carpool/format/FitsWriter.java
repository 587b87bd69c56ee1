package io.carpool.format;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Fits;
import nom.tam.fits.Header;
import nom.tam.fits.ImageData;
import nom.tam.fits.NullDataHDU;
import nom.tam.util.FitsOutputStream;

/** Writes FITS images. A class of its own, so that the other writers load no FITS code. */
final class FitsWriter {
  private FitsWriter() {}

  static void write(Map<String, NumericArray> images, Map<String, Object> cards, OutputStream out)
      throws IOException {
    try (Fits fits = new Fits();
        FitsOutputStream stream = new FitsOutputStream(out)) {
      fits.addHDU(withCards(new NullDataHDU(), cards));
      for (Map.Entry<String, NumericArray> image : images.entrySet()) {
        BasicHDU<?> hdu = new ImageData(pixels(image.getValue())).toHDU();
        hdu.getHeader().addValue("EXTNAME", ascii(image.getKey()), null);
        fits.addHDU(withCards(hdu, cards));
      }
      fits.write(stream);
    }
  }

  private static Object pixels(NumericArray array) {
    if (array.shape().length == 1) {
      return array.values();
    }
    double[][] rows = new double[array.shape()[0]][];
    int width = array.width();
    Arrays.setAll(rows, row -> Arrays.copyOfRange(array.values(), row * width, (row + 1) * width));
    return rows;
  }

  private static BasicHDU<?> withCards(BasicHDU<?> hdu, Map<String, Object> cards) {
    Header header = hdu.getHeader();
    cards.forEach(
        (name, value) -> {
          String key = keyword(name);
          if (value instanceof Boolean flag) {
            header.addValue(key, flag, null);
          } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            // The library would round a double to 16 digits.
            header.addValue(
                key, number instanceof Double real ? BigDecimal.valueOf(real) : number, null);
          } else {
            header.addValue(key, ascii(value.toString()), null);
          }
        });
    return hdu;
  }

  /** Keywords of more than eight characters follow the HIERARCH convention. */
  private static String keyword(String name) {
    String key = name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9_-]", "_");
    return key.length() <= 8 ? key : "HIERARCH." + key;
  }

  /** A card holds printable ASCII only. */
  private static String ascii(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKD)
        .replaceAll("\\p{M}", "")
        .replaceAll("\\s", " ")
        .replaceAll("[^ -~]", "?");
  }
}
