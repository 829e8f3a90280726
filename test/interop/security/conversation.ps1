# Microsoft's WCF client in a security context. Calls `echo` three times, and prints the answers.
param([string]$Binding, [string]$Credential, [string]$Url, [string]$Keys)
$assemblies = 'Primitives', 'Http' | ForEach-Object { Join-Path $PSHOME "System.ServiceModel.$_.dll" }
$assemblies | ForEach-Object { Add-Type -Path $_ }
$references = $assemblies + 'System.Security.Cryptography', 'System.Xml.ReaderWriter', 'System.Runtime.Serialization.Primitives', 'System.Collections', 'System.Console'
Add-Type -IgnoreWarnings -WarningAction SilentlyContinue -ReferencedAssemblies $references -TypeDefinition @'
using System;
using System.Security.Cryptography.X509Certificates;
using System.ServiceModel;
using System.ServiceModel.Security;

[MessageContract(WrapperName = "box", WrapperNamespace = "urn:test")]
public class Box {
  [MessageBodyMember(Namespace = "urn:test")] public string a;
}

[ServiceContract]
public interface IEcho {
  [OperationContract(Action = "urn:echo", ReplyAction = "*")]
  Box echo(Box box);
}

public static class Conversation {
  public static void Hold(string name, string credential, string url, string keys) {
    var mode = SecurityMode.TransportWithMessageCredential;
    WSHttpBinding binding = name == "WS2007HttpBinding" ? new WS2007HttpBinding(mode) : new WSHttpBinding(mode);
    binding.Security.Message.ClientCredentialType = Enum.Parse<MessageCredentialType>(credential);
    var factory = new ChannelFactory<IEcho>(binding, new EndpointAddress(url));
    factory.Credentials.ServiceCertificate.SslCertificateAuthentication = new X509ServiceCertificateAuthentication {
      CertificateValidationMode = X509CertificateValidationMode.None,
    };
    factory.Credentials.UserName.UserName = "ann";
    factory.Credentials.UserName.Password = "TopSecret";
    factory.Credentials.ClientCertificate.Certificate = X509Certificate2.CreateFromPemFile(keys + "/cert.pem", keys + "/key.pem");
    var channel = factory.CreateChannel();
    for (var call = 0; call < 3; call++) Console.Write(channel.echo(new Box { a = call.ToString() }).a);
    ((IClientChannel)channel).Close();
  }
}
'@
try { [Conversation]::Hold($Binding, $Credential, $Url, $Keys) } catch { [Console]::Error.Write($_.Exception.ToString()); exit 1 }
