package org.mortensen.internal.model.expression;

/** The characters that word processors and PDF files put in place of plain ones. */
public final class Typography {
  private Typography() {}

  /** Returns the ASCII space, sign or quote that a character stands for, or else the character. */
  public static char plain(char c) {
    return switch (c) {
      case '\u2010', '\u2011', '\u2012', '\u2013', '\u2014', '\u2212' -> '-';
      case '\u00d7', '\u00b7', '\u22c5', '\u2217' -> '*';
      case '\u201c', '\u201d', '\u201e' -> '"';
      case '\u2018', '\u2019', '\u201a' -> '\'';
      case '\u200b', '\u200e', '\u200f', '\u2060', '\ufeff' -> ' ';
      default -> Character.isSpaceChar(c) ? ' ' : c;
    };
  }
}
