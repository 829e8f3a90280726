// relay.ts describes the steps.
using System;
using System.Linq;
using System.Web.Services.Protocols;
using System.Xml;

public partial class EchoService {
  public SoapUnknownHeader trace;
}

class Driver {
  static EchoService service = new EchoService();

  static object Call(string name, object value) => typeof(EchoService).GetMethod(name).Invoke(service, new[] { value });

  static void Report(string name, Func<object> action) {
    object outcome;
    try {
      outcome = action();
    } catch (Exception error) {
      outcome = error.GetBaseException();
    }
    if (outcome != null) Console.WriteLine(name + "=" + outcome.ToString().Replace('\n', ' '));
  }

  static void Main(string[] args) {
    Report("sum", () => service.add(5, 10));
    Report("text", () => service.echoString("Zoë <Ж> 漢"));
    Report("header", () => {
      var element = new XmlDocument().CreateElement("Trace", "http://example.com/echo");
      element.InnerText = "trace-é-1";
      service.trace = new SoapUnknownHeader { Element = element };
      service.add(1, 2);
      return service.trace.Element.InnerText;
    });
    // These proxies have no classes for faults: the detail is XML.
    Report("fault", () => {
      try {
        return service.reserve("K-1");
      } catch (SoapException fault) {
        Func<string, string> field = name => fault.Detail.SelectSingleNode($"*/*[local-name()='{name}']").InnerText;
        return field("sku") + " " + field("left");
      }
    });
    foreach (var name in args.Skip(2)) {
      var step = name.Split(':');
      Report(name, () => {
        Call("echo" + step[0], Call("give" + step[0], step[1]));
        return null;
      });
    }
  }
}
