package io.carpool.format;

import static io.carpool.format.Fixtures.columns;
import static io.carpool.format.Fixtures.key;
import static io.carpool.format.Fixtures.python;
import static io.carpool.format.Fixtures.refusal;
import static io.carpool.format.Fixtures.values;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.carpool.Shared;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublicFilesTest {
  @Test
  void shouldReadEveryColumnAsTheFormatsOwnLibraryDoes(@TempDir Path folder) throws Exception {
    List<String> files = new ArrayList<>();
    for (String name : List.of("formats", "patchy")) {
      try (Stream<Path> listed = Files.list(Shared.file("data/public/" + name))) {
        listed
            .filter(file -> !file.endsWith("LICENSE"))
            .forEach(file -> files.add(file.toString()));
      }
    }
    List<String> arguments = new ArrayList<>(files);
    arguments.add(0, Fixtures.resource("oracle.py").toString());
    JsonNode cases = new ObjectMapper().readTree(python(folder, arguments));

    assertThat(cases.findValuesAsText("file")).isNotEmpty().containsAll(files);
    for (JsonNode expected : cases) {
      String file = expected.get("file").asText();
      String array = expected.get("key").asText();
      String column = expected.get("column").asText();
      double[] numbers =
          expected
              .get("values")
              .valueStream()
              .mapToDouble(value -> Double.parseDouble(value.asText().replace("nan", "NaN")))
              .toArray();
      assertThat(values(Inputs.run(Path.of(file), key(array, column))))
          .as("%s %s %s", file, array, column)
          .isEqualTo(numbers);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          patchy/pk_patchy1_ngc_z3_fkp.txt | P0,P2,P4 | 234 bins (text; columns P0, P2, P4 against k from 0.0125 to 0.3975)
          formats/bk_patchy1_ngc_z3_fkp.txt | B | column B(k1,k2,k3)
          formats/PK_UNIT_DESI_Shadab_HOD_snap97_ELG_v1_4col.dat | P_0 | column P_0 against kcen
          formats/correlation_function_auto1_no_weights.txt | corr | column corr against s from
          formats/pk0_lpp.txt | Re{pk0_raw} | 4 bins (text; column Re{pk0_raw} against k_cen
          formats/dataset_1d.json | power_0 | real part of column power_0 against k
          """)
  void shouldFindColumnsByTheNamesThatCodesGiveThem(String file, String names, String said) {
    Path path = Shared.file("data/public/" + file);
    assertThat(Inputs.run(path, columns(names.split(",", -1))).description()).contains(said);
    assertThat(refusal(() -> Inputs.table(path, Selection.NONE))).hasMessageContaining("--seed");
  }
}
