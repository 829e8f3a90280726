using System;
using System.Web.Services;
using System.Web.Services.Description;
using System.Web.Services.Protocols;
using System.Xml.Serialization;

public enum Colour { red, green, blue }
public class Address { public string street, city; }
public class Person { public string name; public Address address; public string[] tags; }
[XmlInclude(typeof(Dog)), SoapInclude(typeof(Dog))] public class Animal { public string name; }
public class Dog : Animal { public int tricks; }
public class Trace : SoapHeader { public string text; }

public class Nullable {
  [XmlElement(IsNullable = true), SoapElement(IsNullable = true)] public string text;
  [XmlElement(IsNullable = true), SoapElement(IsNullable = true)] public int? count;
}

public class Literals {
  public string text = "<\u00e9&\u6f22>";
  public bool flag = true;
  public double ratio = 1.0 / 3;
  public long big = long.MaxValue;
  public decimal price = 1234.56m;
  public DateTime moment = new DateTime(2001, 9, 9, 1, 46, 40, DateTimeKind.Utc);
  public byte[] bytes = { 0, 255, 16 };
}

[WebService(Namespace = "http://example.com/echo")]
#if RPC
[SoapRpcService(Use = SoapBindingUse.Literal)]
#elif RPC_ENCODED
[SoapRpcService]
#endif
public class Echo : WebService {
  public Trace header;

  [WebMethod] public string echoString(string value) => value;
  [WebMethod] public bool echoBoolean(bool value) => value;
  [WebMethod] public int echoInt(int value) => value;
  [WebMethod] public long echoLong(long value) => value;
  [WebMethod] public float echoFloat(float value) => value;
  [WebMethod] public double echoDouble(double value) => value;
  [WebMethod] public decimal echoDecimal(decimal value) => value;
  [WebMethod] public DateTime echoDateTime(DateTime value) => value;
  [WebMethod] public byte[] echoBinary(byte[] value) => value;
  [WebMethod] public Nullable echoNullable(Nullable value) => value;
  [WebMethod] public int[] echoInts(int[] value) => value;
  [WebMethod] public Person[] echoPeople(Person[] value) => value;
  [WebMethod] public Person echoPerson(Person value) => value;
  [WebMethod] public Animal echoAnimal(Animal value) => value;
  [WebMethod] public Dog echoDog(Dog value) => value;
  [WebMethod] public Colour echoColour(Colour value) => value;
  [WebMethod] public Literals literals() => new Literals();
  [WebMethod, SoapHeader("header", Direction = SoapHeaderDirection.InOut)] public void echoHeader() {}

  [WebMethod]
  [return: XmlElement(DataType = "date"), SoapElement(DataType = "date")]
  public DateTime echoDate([XmlElement(DataType = "date"), SoapElement(DataType = "date")] DateTime value) => value;
}
