using System;
using System.IO;
using System.Net;
using System.Net.Sockets;
using System.Web;
using System.Web.Hosting;

// Debian's xsp4 does not start, so this hands HTTP requests to ASP.NET.
public class Host : MarshalByRefObject {
  static void Main() =>
    ((Host)ApplicationHost.CreateApplicationHost(typeof(Host), "/", Directory.GetCurrentDirectory())).Serve();

  public void Serve() {
    // HttpListener cannot choose a port.
    var probe = new TcpListener(IPAddress.Loopback, 0);
    probe.Start();
    var url = $"http://{probe.LocalEndpoint}/";
    probe.Stop();
    var listener = new HttpListener { Prefixes = { url } };
    listener.Start();
    Console.WriteLine(url);
    while (true) HttpRuntime.ProcessRequest(new Request(listener.GetContext()));
  }
}

class Request : SimpleWorkerRequest {
  readonly HttpListenerContext http;
  readonly MemoryStream body = new MemoryStream(), reply = new MemoryStream();

  public Request(HttpListenerContext http)
    : base(http.Request.Url.AbsolutePath.TrimStart('/'), http.Request.Url.Query.TrimStart('?'), null) {
    this.http = http;
    http.Request.InputStream.CopyTo(body);
  }

  public override string GetHttpVerbName() => http.Request.HttpMethod;
  public override int GetLocalPort() => http.Request.LocalEndPoint.Port;
  public override string GetKnownRequestHeader(int index) => http.Request.Headers[GetKnownRequestHeaderName(index)];
  public override string GetUnknownRequestHeader(string name) => http.Request.Headers[name];
  public override byte[] GetPreloadedEntityBody() => body.ToArray();
  public override bool IsEntireEntityBodyIsPreloaded() => true;
  public override void SendStatus(int code, string text) => http.Response.StatusCode = code;
  public override void SendKnownResponseHeader(int index, string value) => SendUnknownResponseHeader(GetKnownResponseHeaderName(index), value);
  public override void SendResponseFromMemory(byte[] data, int length) => reply.Write(data, 0, length);
  public override void EndOfRequest() => http.Response.Close(reply.ToArray(), true);

  public override string[][] GetUnknownRequestHeaders() {
    var action = http.Request.Headers["SOAPAction"];
    return action == null ? new string[0][] : new[] { new[] { "SOAPAction", action } };
  }

  public override void SendUnknownResponseHeader(string name, string value) {
    if (name == "Content-Type") http.Response.ContentType = value;
  }
}
