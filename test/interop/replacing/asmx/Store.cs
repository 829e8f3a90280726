using System;
using System.Collections.Generic;
using System.Web.Services;
using System.Web.Services.Protocols;
using System.Xml.Serialization;

public enum Status { Open, Paid }

public class Price {
  [XmlText] public decimal Amount;
  [XmlAttribute] public string Currency;
}

public class Line {
  [XmlAttribute] public string Sku;
  public short Count;
  public Price Price;
}

public class Order {
  [XmlAttribute] public long Id;
  public Guid Key;
  public string Note;
  public int? Rank;
  public Status Status;
  public Line[] Lines;
  [XmlArrayItem("Label")] public string[] Labels;
  [XmlElement("Code")] public int[] Codes;
}

public class Auth : SoapHeader { public string User; }

public class Ticket : SoapHeader { public int Number; }

public class Store : WebService {
  static readonly List<string> notes = new List<string>();
  public Auth auth;
  public Ticket ticket;

  [WebMethod] public int Add(int a, int b) => a + b;

  [WebMethod] public string Greet(string name) => name == null ? null : "Hello, " + name;

  [WebMethod] public Order Pay(Order order) {
    order.Status = Status.Paid;
    return order;
  }

  [WebMethod] public int[][] Table(int size) => new[] { new[] { size, 2 }, new int[0] };

  [WebMethod, SoapHeader("auth"), SoapHeader("ticket", Direction = SoapHeaderDirection.Out)]
  public string Login() {
    ticket = new Ticket { Number = auth.User.Length };
    return auth.User;
  }

  [WebMethod] public int Divide(int a, int b, out int rest) => Math.DivRem(a, b, out rest);

  [WebMethod, SoapDocumentMethod(OneWay = true)] public void Note(string text) { lock (notes) notes.Add(text); }

  [WebMethod] public string[] Notes() { lock (notes) return notes.ToArray(); }

  [WebMethod] public void Reserve(string sku) { throw new SoapException("None is left", SoapException.ClientFaultCode); }
}
