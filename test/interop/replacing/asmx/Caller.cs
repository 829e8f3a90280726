using System;
using System.Linq;
using System.Web.Services.Protocols;

// Calls each service whose address is given.
class Caller {
  static void Main(string[] urls) {
    foreach (var url in urls) Call(new Store { Url = url });
  }

  static void Call(Store store) {
    Console.WriteLine($"add {store.Add(2, 3)}");
    Console.WriteLine($"greet {store.Greet("Zo\u00eb").Length} {store.Greet(null) ?? "null"}");
    var line = new Line { Sku = "A1", Count = 2, Price = new Price { Value = 9.50m, Currency = "EUR" } };
    var key = new Guid("00000000-0000-0000-0000-00000000002a");
    var paid = store.Pay(new Order { Id = 9007199254740993, Key = key, Lines = new[] { line }, Labels = new[] { "red" }, Code = new[] { 4, 5 } });
    line = paid.Lines[0];
    Console.WriteLine($"pay {paid.Id} {paid.Key == key} {paid.Status} {paid.Note ?? "null"} {paid.Rank.HasValue} {line.Sku} {line.Count} "
      + $"{line.Price.Value}{line.Price.Currency} {paid.Labels[0]} {string.Join(",", paid.Code)}");
    Console.WriteLine("table " + string.Join(" ", store.Table(7).Select(row => $"[{string.Join(", ", row)}]")));
    store.AuthValue = new Auth { User = "ada" };
    Console.WriteLine($"login {store.Login()} {store.TicketValue.Number}");
    Console.WriteLine($"divide {store.Divide(7, 2, out var rest)} {rest}");
    store.Note("first");
    Console.WriteLine($"notes [{string.Join(", ", store.Notes())}]");
    try {
      store.Reserve("A1");
    } catch (SoapException fault) {
      Console.WriteLine($"reserve {fault.Code.Name} {fault.Message.Contains("None is left")}\n");
    }
  }
}
