package io.carpool.format;

import static io.carpool.format.Fixtures.python;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputsTest {
  @TempDir Path folder;

  private interface Writer {
    void write(OutputStream out) throws IOException;
  }

  private void save(String name, Writer writer) throws IOException {
    ByteArrayOutputStream out =
        new ByteArrayOutputStream() {
          @Override
          public void close() {
            throw new AssertionError("the stream is the caller's to close");
          }
        };
    writer.write(out);
    Files.write(folder.resolve(name), out.toByteArray());
  }

  @Test
  void shouldWriteWhatNumpyAndAstropyReadBackBitForBit() throws Exception {
    double[] values =
        new Random(3)
            .longs(9000)
            .mapToDouble(Double::longBitsToDouble)
            .map(value -> Double.isNaN(value) ? 1 : value)
            .toArray();
    double[] edges = {
      Double.NaN,
      Double.NEGATIVE_INFINITY,
      Double.POSITIVE_INFINITY,
      -0.0,
      Double.MIN_VALUE,
      Double.MAX_VALUE,
      1e-300
    };
    System.arraycopy(edges, 0, values, 0, edges.length);
    ByteBuffer raw = ByteBuffer.allocate(values.length * Double.BYTES);
    raw.asDoubleBuffer().put(values);
    Files.write(folder.resolve("raw"), raw.array());
    NumericArray matrix = new NumericArray(new int[] {100, 90}, values);
    Map<String, NumericArray> arrays = Map.of("COVMAT", matrix, "MEAN", NumericArray.of(values));
    String text = "σ8 of Zoë's\nrun " + "x".repeat(100);

    save("a.npy", out -> Outputs.npy(matrix, out));
    save("a.txt", out -> Outputs.txt(matrix, List.of(text), out));
    save("a.npz", out -> Outputs.npz(arrays, Map.of("note", text, "empty", ""), out));
    save(
        "a.fits",
        out ->
            Outputs.fits(
                arrays,
                Map.of(
                    "NOTE",
                    text,
                    "NPAIRS",
                    200,
                    "ERR",
                    0.1 + 0.2,
                    "POSDEF",
                    true,
                    "equivalent",
                    Double.NaN),
                out));

    String script =
        """
        import numpy as np
        from astropy.io import fits
        raw = np.fromfile('raw', '>f8')
        npz, hdus = np.load('a.npz'), fits.open('a.fits')
        hdus.verify('exception')
        for a in np.load('a.npy'), np.loadtxt('a.txt'), npz['COVMAT'], hdus['COVMAT'].data, npz['MEAN'], hdus['MEAN'].data:
            print(a.shape, a.astype('>f8').tobytes() == raw.tobytes())
        print(ascii(npz['note'].item()[:16]), ascii(npz['empty'].item()), hdus[0].data)
        for h in hdus[0].header, hdus['COVMAT'].header:
            print(h['NOTE'], h['NPAIRS'], h['ERR'], h['POSDEF'], h['EQUIVALENT'])
        """;
    String cards = "?8 of Zoe's run " + "x".repeat(100) + " 200 0.30000000000000004 True NaN\n";
    assertThat(python(folder, List.of("-c", script)))
        .isEqualTo(
            "(100, 90) True\n".repeat(4)
                + "(9000,) True\n".repeat(2)
                + "\"\\u03c38 of Zo\\xeb's\\nrun \" '' None\n"
                + cards.repeat(2));
    for (String name : List.of("a.npy", "a.txt", "a.npz", "a.fits")) {
      assertThat(NumericArray.of(Inputs.matrix(folder.resolve(name), "COVMAT").rows()).values())
          .as(name)
          .isEqualTo(values);
    }
  }
}
