import java.io.FileInputStream;
import java.security.KeyStore;
import java.util.*;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.w3c.dom.Document;

/** WSS4J on an envelope from standard input. Arguments: its PKCS #12 file, the peer's certificate, and the steps. */
public class Filter {
  public static void main(String[] args) throws Exception {
    WSSConfig.init();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(new FileInputStream(args[0]), "secret".toCharArray());
    String own = store.aliases().nextElement();
    store.setCertificateEntry("peer",
        java.security.cert.CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(args[1])));
    Merlin crypto = new Merlin();
    crypto.setKeyStore(store);
    DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
    factory.setNamespaceAware(true);
    Document document = factory.newDocumentBuilder().parse(System.in);
    WSSecHeader header = new WSSecHeader();
    if (!args[2].equals("check")) header.insertSecurityHeader(document);
    for (String step : Arrays.copyOfRange(args, 2, args.length)) {
      String[] words = step.split(" ");
      switch (words[0]) {
        case "check" -> {
          for (WSSecurityEngineResult result : new WSSecurityEngine().processSecurityHeader(document, null, callbacks -> {
            for (var callback : callbacks) ((WSPasswordCallback) callback).setPassword("secret");
          }, crypto)) System.out.println("action " + result.get(WSSecurityEngineResult.TAG_ACTION));
        }
        case "token" -> {
          WSSecUsernameToken token = new WSSecUsernameToken();
          token.setUserInfo("ann", "secret");
          token.build(document, header);
        }
        case "sign", "signToken" -> {
          new WSSecTimestamp().build(document, header);
          WSSecSignature signature = new WSSecSignature();
          signature.setUserInfo(own, "secret");
          signature.setKeyIdentifierType(Integer.parseInt(words[1]));
          signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
          signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
          String body = document.getDocumentElement().getNamespaceURI();
          List<WSEncryptionPart> parts = new ArrayList<>(List.of(
              new WSEncryptionPart("Body", body, ""), new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "")));
          if (words[0].equals("signToken")) parts.add(new WSEncryptionPart("STRTransform", "", ""));
          signature.setParts(parts);
          signature.build(document, crypto, header);
        }
        case "encrypt" -> {
          WSSecEncrypt encryption = new WSSecEncrypt();
          encryption.setUserInfo("peer");
          encryption.setKeyEnc(WSConstants.KEYTRANSPORT_RSAOEP);
          encryption.setSymmetricEncAlgorithm(words[1]);
          encryption.build(document, crypto, header);
        }
        default -> throw new IllegalArgumentException(step);
      }
    }
    org.apache.xml.security.utils.XMLUtils.outputDOM(document, System.out);
    System.out.flush();
  }
}
