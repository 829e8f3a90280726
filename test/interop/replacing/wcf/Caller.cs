using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.ServiceModel;
using System.ServiceModel.Channels;

namespace Shop {
  public enum Status { Open, Paid }

  [DataContract, KnownType(typeof(Discount))]
  public class Item {
    [DataMember] public string Sku;
    [DataMember] public decimal Price;
  }

  [DataContract] public class Discount : Item { [DataMember] public int Percent; }

  [DataContract]
  public class Invoice {
    [DataMember] public long Number;
    [DataMember] public Guid Key;
    [DataMember] public string Note;
    [DataMember] public DateTime Due;
    [DataMember] public Status Status;
    [DataMember] public List<Item> Items;
    [DataMember] public string[] Tags;
    [DataMember] public int?[] Ranks;
    [DataMember] public Dictionary<string, int> Points;
    [DataMember] public Dictionary<int, Item> ByLine;
  }

  [DataContract] public class Overdue { [DataMember] public int Days; }

  [MessageContract]
  public class Greet {
    [MessageHeader] public string Tenant;
    [MessageBodyMember] public string Name;
  }

  [MessageContract] public class GreetResponse { [MessageBodyMember] public string GreetResult; }

  [ServiceContract]
  public interface IBilling {
    [OperationContract] int Add(int a, int b);
    [OperationContract] Invoice Pay(Invoice invoice);
    [OperationContract] GreetResponse Greet(Greet request);
    [OperationContract(IsOneWay = true)] void Note(string text);
    [OperationContract] string[] Notes();
    [OperationContract, FaultContract(typeof(Overdue))] void Remind();
  }

  public static class Caller {
    public static string Call(string name, string url) {
      Binding binding = name == "basic" ? new BasicHttpBinding() : new WSHttpBinding(SecurityMode.None);
      var billing = new ChannelFactory<IBilling>(binding, new EndpointAddress(url)).CreateChannel();
      var (key, due) = (Guid.NewGuid(), new DateTime(2030, 2, 28, 12, 0, 0, DateTimeKind.Utc));
      var item = new Item { Sku = "A1", Price = 9.50m };
      var paid = billing.Pay(new Invoice {
        Number = 9007199254740993, Key = key, Due = due, Tags = new[] { "red" }, Ranks = new int?[] { 1, null },
        Items = new List<Item> { item, new Discount { Sku = "D", Percent = 10 } },
        Points = new Dictionary<string, int> { ["gold"] = 3 }, ByLine = new Dictionary<int, Item> { [4] = item },
      });
      billing.Note("first");
      var seen = $"add {billing.Add(2, 3)}\npay {paid.Number} {paid.Key == key} {paid.Due == due} {paid.Note ?? "null"} {paid.Status} "
        + $"{paid.Items[0].Price} {((Discount)paid.Items[1]).Percent} {paid.Tags[0]} {paid.Ranks[0]} {paid.Ranks[1].HasValue} "
        + $"{paid.Points["gold"]} {paid.ByLine[4].Sku}\n"
        + $"greet {billing.Greet(new Greet { Tenant = "north", Name = "Ada" }).GreetResult}\nnotes {string.Join(",", billing.Notes())}\n";
      try {
        billing.Remind();
      } catch (FaultException<Overdue> fault) {
        seen += $"remind {fault.Message} {fault.Detail.Days}\n";
      }
      return seen;
    }
  }
}
