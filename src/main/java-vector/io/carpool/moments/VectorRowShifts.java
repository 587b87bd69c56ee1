package io.carpool.moments;

import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The shifts of {@link SquareMoments} and {@link CrossMoments}, each in one pass along a row. The
 * JIT's own vector loops take longer to start than a short row takes to finish.
 *
 * <p>A row's last vector overlaps the one before it. Every term of a shift has a step of the mean
 * as a factor, so setting the steps to zero in the overlap leaves those elements as they are.
 */
final class VectorRowShifts implements RowShifts {
  private static final VectorSpecies<Double> ALL = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = ALL.length();

  /** From element LANES − k on, it reads as k zeros and then ones. */
  private static final double[] ZEROS_THEN_ONES =
      IntStream.range(0, 2 * LANES).mapToDouble(k -> k < LANES ? 0 : 1).toArray();

  @Override
  public void shift(SquareMoments moments, int i, double k3, double k4) {
    if (i < LANES) {
      moments.shiftRow(i, k3, k4);
      return;
    }
    double[] steps = moments.second.step;
    double[] ofAb = moments.second.row(i);
    double[] ofAab = moments.iij[i];
    double[] ofAbb = moments.ijj[i];
    double[] ofAabb = moments.iijj[i];
    double step = steps[i];
    double ofB = k3 * step * step - moments.diagonal[i];
    double ofBSquared = moments.diagonal[i] + k4 * step * step;
    for (int start = 0; start <= i; start += LANES) {
      int j = Math.min(start, i + 1 - LANES);
      DoubleVector fresh = fromArray(ALL, ZEROS_THEN_ONES, LANES - (start - j));
      DoubleVector a = fresh.mul(step);
      DoubleVector b = fresh.mul(fromArray(ALL, steps, j));
      DoubleVector twoAb = fromArray(ALL, ofAb, j).mul(2.0);
      DoubleVector aab = fromArray(ALL, ofAab, j);
      DoubleVector abb = fromArray(ALL, ofAbb, j);
      DoubleVector aabLessMoved = aab.sub(a.mul(twoAb));
      DoubleVector abbLessMoved = abb.sub(a.mul(fromArray(ALL, moments.diagonal, j)));
      b.fma(b.mul(ofBSquared).sub(aabLessMoved.add(aabLessMoved)), fromArray(ALL, ofAabb, j))
          .sub(a.mul(abb.add(abbLessMoved)))
          .intoArray(ofAabb, j);
      aabLessMoved.add(b.mul(ofB)).intoArray(ofAab, j);
      b.fma(b.mul(k3 * step).sub(twoAb), abbLessMoved).intoArray(ofAbb, j);
    }
  }

  @Override
  public void shift(CrossMoments moments, int i, double k3, double k4) {
    if (i < LANES) {
      moments.shiftRow(i, k3, k4);
      return;
    }
    shiftThirdsOfRowAndFourth(moments, i, k3, k4);
    shiftThirdsOfColumn(moments, i, k3);
  }

  /** M[a b c], M[a c d] and M[a b c d], which needs the other two before their shift. */
  private static void shiftThirdsOfRowAndFourth(CrossMoments moments, int i, double k3, double k4) {
    PairSecondMoments second = moments.second;
    double[] ofB = second.simulations().step;
    double[] ofD = second.surrogates().step;
    double[] ab = second.simulations().row(i);
    double[] cd = second.surrogates().row(i);
    double[] ad = second.yc[i];
    double[] bc = second.cy[i];
    double[] abc = moments.abc[i];
    double[] acd = moments.acd[i];
    double[] abd = moments.abd[i];
    double[] bcd = moments.bcd[i];
    double[] abcd = moments.abcd[i];
    double both = ofB[i] * ofD[i];
    double ofX = k3 * both - moments.diagonal[i];
    double ofBd = 2 * ofX + moments.diagonal[i] + k4 * both;
    for (int start = 0; start <= i; start += LANES) {
      int j = Math.min(start, i + 1 - LANES);
      DoubleVector fresh = fromArray(ALL, ZEROS_THEN_ONES, LANES - (start - j));
      DoubleVector lessA = fresh.mul(-ofB[i]);
      DoubleVector lessC = fresh.mul(-ofD[i]);
      DoubleVector b = fresh.mul(fromArray(ALL, ofB, j));
      DoubleVector d = fresh.mul(fromArray(ALL, ofD, j));
      DoubleVector newAbc =
          lessA
              .fma(fromArray(ALL, bc, j), lessC.fma(fromArray(ALL, ab, j), b.mul(ofX)))
              .add(fromArray(ALL, abc, j));
      DoubleVector newAcd =
          lessA
              .fma(fromArray(ALL, cd, j), lessC.fma(fromArray(ALL, ad, j), d.mul(ofX)))
              .add(fromArray(ALL, acd, j));
      DoubleVector byRow =
          lessA.fma(
              lessC.fma(fromArray(ALL, moments.diagonal, j), fromArray(ALL, bcd, j)),
              lessC.mul(fromArray(ALL, abd, j)));
      d.fma(b.mul(ofBd).sub(newAbc), byRow.sub(b.mul(newAcd)))
          .add(fromArray(ALL, abcd, j))
          .intoArray(abcd, j);
      newAbc.intoArray(abc, j);
      newAcd.intoArray(acd, j);
    }
  }

  /** M[a b d] and M[b c d]. */
  private static void shiftThirdsOfColumn(CrossMoments moments, int i, double k3) {
    PairSecondMoments second = moments.second;
    double[] ofB = second.simulations().step;
    double[] ofD = second.surrogates().step;
    double[] ab = second.simulations().row(i);
    double[] cd = second.surrogates().row(i);
    double[] ad = second.yc[i];
    double[] bc = second.cy[i];
    double[] abd = moments.abd[i];
    double[] bcd = moments.bcd[i];
    for (int start = 0; start <= i; start += LANES) {
      int j = Math.min(start, i + 1 - LANES);
      DoubleVector fresh = fromArray(ALL, ZEROS_THEN_ONES, LANES - (start - j));
      DoubleVector b = fresh.mul(fromArray(ALL, ofB, j));
      DoubleVector d = fresh.mul(fromArray(ALL, ofD, j));
      DoubleVector shared = b.mul(d).mul(k3).sub(fresh.mul(fromArray(ALL, moments.diagonal, j)));
      fromArray(ALL, abd, j)
          .add(shared.mul(ofB[i]).sub(b.fma(fromArray(ALL, ad, j), d.mul(fromArray(ALL, ab, j)))))
          .intoArray(abd, j);
      fromArray(ALL, bcd, j)
          .add(shared.mul(ofD[i]).sub(b.fma(fromArray(ALL, cd, j), d.mul(fromArray(ALL, bc, j)))))
          .intoArray(bcd, j);
    }
  }
}
