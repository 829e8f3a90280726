package echo;

import java.math.BigDecimal;
import java.util.*;
import org.apache.axis.MessageContext;
import org.apache.axis.message.SOAPHeaderElement;

public class Echo {
  static final String NS = "http://example.com/echo";

  public String echoString(String value) { return value; }
  public boolean echoBoolean(boolean value) { return value; }
  public int echoInt(int value) { return value; }
  public long echoLong(long value) { return value; }
  public float echoFloat(float value) { return value; }
  public double echoDouble(double value) { return value; }
  public BigDecimal echoDecimal(BigDecimal value) { return value; }
  public Calendar echoDateTime(Calendar value) { return value; }
  public Date echoDate(Date value) { return value; }
  public byte[] echoBinary(byte[] value) { return value; }
  public Nullable echoNullable(Nullable value) { return value; }
  public int[] echoInts(int[] value) { return value; }
  public Person[] echoPeople(Person[] value) { return value; }
  public Person echoPerson(Person value) { return value; }
  public Animal echoAnimal(Animal value) { return value; }
  public Dog echoDog(Dog value) { return value; }
  public Colour echoColour(Colour value) { return value; }
  public Map echoCounts(Map value) { return value; }

  public int reserve(String sku) throws OutOfStock {
    OutOfStock fault = new OutOfStock();
    fault.setSku(sku);
    fault.setLeft(3);
    throw fault;
  }

  public void echoHeader() throws Exception {
    MessageContext context = MessageContext.getCurrentContext();
    String text = context.getRequestMessage().getSOAPEnvelope().getHeaderByName(NS, "Trace").getValue();
    context.getResponseMessage().getSOAPEnvelope().addHeader(new SOAPHeaderElement(NS, "Trace", text));
  }

  public Literals literals() {
    Literals made = new Literals();
    made.text = "<\u00e9&\u6f22>";
    made.flag = true;
    made.ratio = 1.0 / 3;
    made.big = Long.MAX_VALUE;
    made.price = new BigDecimal("1234.56");
    made.moment = Calendar.getInstance();
    made.moment.setTimeInMillis(1000000000000L);
    made.bytes = new byte[] {0, -1, 16};
    return made;
  }
}
