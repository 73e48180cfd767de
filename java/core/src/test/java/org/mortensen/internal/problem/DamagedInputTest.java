package org.mortensen.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DamagedInputTest {
  private static final List<String> PIECES =
      List.of(
          "\"",
          "'",
          "\"\"\"",
          "[",
          "]",
          "{",
          "}",
          "(",
          ")",
          ",",
          "=",
          ":",
          ".",
          "\\",
          "\n",
          "#",
          "-",
          "^",
          "/0",
          "*0",
          "*v",
          "+t",
          "i",
          "N",
          "x[i]",
          "1e308",
          "0",
          "sum(j=1:N,",
          "sum(j=1:0,j)",
          "if(i>2,",
          "sqrt(",
          "\u201c",
          "\u00a0",
          "\ud83d",
          "\0",
          "true",
          "[]",
          "[[1]]",
          "{}");

  private static String damage(String text, Random random) {
    StringBuilder damaged = new StringBuilder(text);
    for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
      int at = random.nextInt(damaged.length());
      damaged.replace(at, at + random.nextInt(3), PIECES.get(random.nextInt(PIECES.size())));
    }
    return damaged.toString();
  }

  @Property(seed = "11", tries = 2)
  void damagedFilesLoadOrAreRefused(@ForAll long seed) {
    Random random = new Random(seed);
    long accepted =
        IntStream.range(0, 200)
            .filter(
                k -> ProblemFileFuzzer.exercise(damage(ProblemFileTest.RING, random), List.of()))
            .count();
    assertThat(accepted).isBetween(1L, 199L);
  }

  @Property(seed = "12", tries = 2)
  void damagedOverridesLoadOrAreRefused(@ForAll long seed) {
    Random random = new Random(seed);
    String override = "states.x[i=2:N].rate=sum(k=1:i, x[k]*pull[k])^2 + max(t, 1.000)*v";
    long accepted =
        IntStream.range(0, 200)
            .filter(
                k ->
                    ProblemFileFuzzer.exercise(
                        ProblemFileTest.RING, List.of(damage(override, random))))
            .count();
    assertThat(accepted).isBetween(1L, 199L);
  }
}
