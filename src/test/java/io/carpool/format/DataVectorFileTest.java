package io.carpool.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Shared;
import io.carpool.campaign.Part;
import org.junit.jupiter.api.Test;

class DataVectorFileTest {
  @Test
  void shouldPutASaccFileInItsOwnOrder() {
    DataVectorFile file = DataVectorFile.read(Fixtures.sample("sacc.fits"));
    assertThat(file.kind()).isEqualTo(DataVectorFile.Kind.SACC);
    assertThat(file.values()).containsExactly(1.5, 2.5, 3.5, 4.5, 5.5, 6.5);
    assertThat(file.x()).containsExactly(10, 20, 1, 2, 10, 20);
    assertThat(file.parts())
        .containsExactly(
            new Part("cl_ee a a", 0, 2),
            new Part("xi_plus a a", 2, 2),
            new Part("cl_ee a b", 4, 2));
  }

  @Test
  void shouldJoinTheMeasurementsOfATwoPointFile() {
    DataVectorFile file = DataVectorFile.read(Fixtures.sample("2pt.fits"));
    assertThat(file.values()).containsExactly(1.5, 2.5, 3.5, 4.5, 5.5);
    assertThat(file.x()).containsExactly(2, 4, 8, 4, 8);
    assertThat(file.parts()).containsExactly(new Part("xip", 0, 3), new Part("xim", 3, 2));
    assertThat(DataVectorFile.read(Fixtures.sample("run.fits"))).isNull();
  }

  @Test
  void shouldReadTheFilesThatSaccItselfWrote() {
    DataVectorFile file = DataVectorFile.read(Shared.file("data/public/formats/dummy_v2.1.2.hdf5"));
    assertThat(file.values()).hasSize(600).startsWith(0.0004);
    assertThat(file.parts())
        .startsWith(
            new Part("galaxy_density_cl nz nz", 0, 100),
            new Part("galaxy_density_xi nz nz", 100, 100))
        .contains(new Part("cl_00 nz map", 300, 100));
    assertThat(
            DataVectorFile.read(Shared.file("data/public/formats/example-txpipe-sacc1.sacc"))
                .values())
        .hasSize(87);
  }
}
