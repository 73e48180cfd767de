package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.mortensen.run.BadInputException;

class HyperbolicCrossTest {
  private static List<String> listed(HyperbolicCross cross) {
    List<String> terms = new ArrayList<>();
    for (int term = 0; term < cross.size(); term++) {
      int[] degrees = new int[cross.dimension()];
      for (int factor = 0; factor < cross.factors(term); factor++) {
        degrees[cross.coordinate(term, factor)] = cross.degree(term, factor);
      }
      terms.add(Arrays.toString(degrees));
    }
    return terms;
  }

  @Property(seed = "3")
  void holdsEachIndexOfTheDefinitionOnce(
      @ForAll @IntRange(min = 1, max = 4) int n, @ForAll @IntRange(max = 11) int index) {
    List<String> expected = new ArrayList<>();
    for (int code = 0; code < Math.pow(index + 1, n); code++) {
      int[] degrees = new int[n];
      int product = 1;
      for (int i = 0, rest = code; i < n; i++, rest /= index + 1) {
        degrees[i] = rest % (index + 1);
        product *= degrees[i] + 1;
      }
      if (product <= index + 1) {
        expected.add(Arrays.toString(degrees));
      }
    }
    assertThat(listed(new HyperbolicCross(n, index))).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void keepsTheOrderThatValueFilesRelyOn() {
    assertThat(String.join("", listed(new HyperbolicCross(2, 3))))
        .isEqualTo("[0, 0][1, 0][1, 1][2, 0][3, 0][0, 1][0, 2][0, 3]");
  }

  @Test
  void hasThePapersSizes() {
    assertThat(new HyperbolicCross(2, 5).size()).isEqualTo(14);
    assertThat(new HyperbolicCross(2, 17).size()).isEqualTo(58);
    assertThat(new HyperbolicCross(40, 4).size()).isEqualTo(941);
  }

  @Test
  void refusesWhatIsPastItsLimits() {
    assertThatThrownBy(() -> new HyperbolicCross(400, 200))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("cross = 200", "1,000,000");
    assertThatThrownBy(() -> new HyperbolicCross(2, Integer.MAX_VALUE))
        .isInstanceOf(BadInputException.class);
  }
}
