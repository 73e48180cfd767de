package org.mortensen.internal.model.expression;

import java.util.BitSet;
import java.util.List;

/** A parsed expression. Each part knows its span in the text. */
sealed interface Syntax {
  int from();

  int to();

  /** Returns the direct parts. */
  List<Syntax> parts();

  record Literal(double value, int from, int to) implements Syntax {
    @Override
    public List<Syntax> parts() {
      return List.of();
    }
  }

  /** A name, with its indices as the parts. */
  record Name(String name, List<Syntax> parts, int from, int to) implements Syntax {}

  /** A function, a power or a comparison, with its arguments as the parts. */
  record Call(String function, List<Syntax> parts, int from, int to) implements Syntax {}

  /**
   * Terms or factors in a row, kept flat so that a long row is not a deep tree.
   *
   * @param inverse the parts that are subtracted, or that divide
   */
  record Chain(boolean product, List<Syntax> parts, BitSet inverse, int from, int to)
      implements Syntax {}

  record Sum(Range range, Syntax term, int from, int to) implements Syntax {
    @Override
    public List<Syntax> parts() {
      return List.of(range.first(), range.step(), range.last(), term);
    }
  }

  /** The whole numbers from first to last. The index is empty if it has no name. */
  record Range(String index, Syntax first, Syntax step, Syntax last) {}

  /** What a key declares: a name, or members of a family. */
  record Key(String name, List<Range> ranges) {}

  default boolean containsSum() {
    boolean found = this instanceof Sum;
    for (Syntax part : parts()) {
      found = found || part.containsSum();
    }
    return found;
  }

  default boolean mentions(String word) {
    boolean found = this instanceof Name name && name.name().equals(word);
    for (Syntax part : parts()) {
      found = found || part.mentions(word);
    }
    return found;
  }
}
