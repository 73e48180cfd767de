package org.mortensen.internal.report.figure;

/** The colours of marks, after Okabe and Ito's set for readers with colour blindness. */
public enum Ink {
  BLUE(0x0072b2),
  RED(0xd55e00),
  GREEN(0x009e73),
  PURPLE(0xcc79a7),
  ORANGE(0xe69f00),
  SKY(0x56b4e9),
  BLACK(0x22272e),
  GREY(0x8b949e);

  private final int rgb;

  Ink(int rgb) {
    this.rgb = rgb;
  }

  public int rgb() {
    return rgb;
  }

  /** Returns the colour for a member of a series, going round the six hues. */
  public static Ink cycle(int index) {
    Ink[] hues = {BLUE, RED, GREEN, PURPLE, ORANGE, SKY};
    return hues[Math.floorMod(index, hues.length)];
  }
}
