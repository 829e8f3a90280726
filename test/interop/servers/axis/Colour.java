package echo;

/** Axis is older than `enum`: it knows an enumeration by this shape. */
public class Colour {
  public static final String _red = "red", _green = "green", _blue = "blue";
  public static final Colour red = new Colour(_red), green = new Colour(_green), blue = new Colour(_blue);
  private final String value;

  protected Colour(String value) { this.value = value; }
  public String getValue() { return value; }
  public String toString() { return value; }
  public static Colour fromString(String value) { return fromValue(value); }

  public static Colour fromValue(String value) {
    for (Colour colour : new Colour[] {red, green, blue}) if (colour.value.equals(value)) return colour;
    throw new IllegalArgumentException(value);
  }
}
