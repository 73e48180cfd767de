package org.mortensen.internal.fit.valuefile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.fit.Term;
import org.mortensen.internal.fit.Terms;
import org.mortensen.internal.fit.ValuePolynomial;

/**
 * Reads the body of a value file. What makes no sense is an {@link IllegalArgumentException}, and
 * no count can make it allocate much more than the file holds.
 */
final class ValueDecoder {
  private final DataInputStream in;
  private final Map<Integer, HyperbolicCross> crosses = new HashMap<>();
  private final int version;
  private long remaining;
  private @Nullable Terms listed;

  ValueDecoder(DataInputStream in, long length, int version) {
    this.version = version;
    this.in = in;
    remaining = length;
  }

  ValueFile read() throws IOException {
    String fingerprint = text();
    List<String> states = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      states.add(text());
    }
    List<Piece> pieces = new ArrayList<>();
    for (int left = count(); left > 0; left--) {
      pieces.add(piece(states.size()));
    }
    require(remaining == 0, "bytes follow its last piece");
    return new ValueFile(states, fingerprint, new ValuePolynomial(pieces));
  }

  private Piece piece(int states) throws IOException {
    double[] span = reals(2);
    require(span[0] <= span[1], "a piece ends before it starts");
    Terms terms = terms(states);
    boolean gradientDetermined = integer() != 0;
    Frame frame =
        switch (integer()) {
          case ValueEncoder.FIXED_FRAME -> fixedFrame(states);
          case ValueEncoder.MOVING_FRAME ->
              new Frame.Moving(series(span, states), series(span, states));
          default -> throw new IllegalArgumentException("the frame of a piece is unknown");
        };
    ChebyshevSeries coefficients =
        terms instanceof HyperbolicCross
            ? series(span, terms.size())
            : shortenedSeries(span, terms.size());
    return new Piece(terms, frame, coefficients, gradientDetermined);
  }

  private Terms terms(int states) throws IOException {
    int index = integer();
    if (version >= 2 && index == ValueEncoder.LISTED_TERMS) {
      List<Term> terms = new ArrayList<>();
      for (int left = count(); left > 0; left--) {
        terms.add(term(states));
      }
      listed = new Terms(states, terms);
      return listed;
    }
    if (index == ValueEncoder.TERMS_AS_BEFORE && listed != null) {
      return listed;
    }
    require(
        index >= 0
            && index <= HyperbolicCross.MAX_INDEX
            && HyperbolicCross.size(states, index) <= HyperbolicCross.MAX_SIZE,
        "the cross of a piece is out of range");
    return crosses.computeIfAbsent(index, s -> new HyperbolicCross(states, s));
  }

  private Term term(int states) throws IOException {
    int factors = integer();
    require(factors >= 0 && factors <= states, "a term has more factors than there are states");
    int[] coordinates = new int[factors];
    int[] degrees = new int[factors];
    for (int f = 0; f < factors; f++) {
      coordinates[f] = integer();
      degrees[f] = integer();
      require(
          coordinates[f] > (f == 0 ? -1 : coordinates[f - 1]) && coordinates[f] < states,
          "the states of a term are out of range or out of order");
      require(
          degrees[f] > 0 && degrees[f] <= HyperbolicCross.MAX_INDEX,
          "the degree of a term is out of range");
    }
    return new Term(coordinates, degrees);
  }

  private ChebyshevSeries shortenedSeries(double[] span, int width) throws IOException {
    double[][] coefficients = new double[count()][];
    for (int k = 0; k < coefficients.length; k++) {
      int length = integer();
      require(k == 0 ? length == width : length <= width, "a series does not fit its terms");
      coefficients[k] = reals(length);
    }
    return new ChebyshevSeries(span[0], span[1], coefficients);
  }

  private Frame fixedFrame(int states) throws IOException {
    double[] times = new double[count()];
    List<Box> boxes = new ArrayList<>();
    for (int node = 0; node < times.length; node++) {
      times[node] = reals(1)[0];
      Box box = new Box(reals(states), reals(states));
      require(node == 0 || times[node] > times[node - 1], "the times of its nodes do not increase");
      require(Arrays.stream(box.halfWidth()).allMatch(width -> width > 0), "a box is empty");
      boxes.add(box);
    }
    return Frame.Fixed.around(times, boxes);
  }

  private ChebyshevSeries series(double[] span, int width) throws IOException {
    double[][] coefficients = new double[count()][];
    for (int k = 0; k < coefficients.length; k++) {
      coefficients[k] = reals(width);
    }
    return new ChebyshevSeries(span[0], span[1], coefficients);
  }

  private double[] reals(int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(bytes((long) count * Double.BYTES));
    double[] values = new double[count];
    bytes.asDoubleBuffer().get(values);
    require(Arrays.stream(values).allMatch(Double::isFinite), "a number is not finite");
    return values;
  }

  private String text() throws IOException {
    return new String(bytes(integer()), UTF_8);
  }

  private int count() throws IOException {
    int count = integer();
    require(count > 0 && count <= remaining / Integer.BYTES, "a count does not fit its length");
    return count;
  }

  private int integer() throws IOException {
    return ByteBuffer.wrap(bytes(Integer.BYTES)).getInt();
  }

  private byte[] bytes(long count) throws IOException {
    require(count >= 0 && count <= Math.min(remaining, Integer.MAX_VALUE), "it ends too early");
    remaining -= count;
    byte[] bytes = new byte[(int) count];
    in.readFully(bytes);
    return bytes;
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
