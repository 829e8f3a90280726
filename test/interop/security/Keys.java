import java.io.FileInputStream;
import java.security.KeyStore;
import java.util.*;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.apache.ws.security.message.token.SignatureConfirmation;
import org.apache.ws.security.util.Base64;
import org.w3c.dom.*;

/**
 * WSS4J with shared keys, encrypted headers and confirmations, on an envelope from standard input.
 * Arguments: its PKCS #12 file, the peer's certificate, the step, and that step's own.
 */
public class Keys {
  static Document document;
  static final Merlin crypto = new Merlin();
  static final WSSecHeader header = new WSSecHeader();

  public static void main(String[] args) throws Exception {
    WSSConfig.init();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(new FileInputStream(args[0]), "secret".toCharArray());
    String own = store.aliases().nextElement();
    store.setCertificateEntry("peer",
        java.security.cert.CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream(args[1])));
    crypto.setKeyStore(store);
    DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
    factory.setNamespaceAware(true);
    document = factory.newDocumentBuilder().parse(System.in);
    if (args[2].equals("check")) check(args.length > 3 ? Base64.decode(args[3]) : null);
    else {
      header.insertSecurityHeader(document);
      new WSSecTimestamp().build(document, header);
      if (args[2].equals("derive")) derive(Integer.parseInt(args[3]));
      else confirm(own, Base64.decode(args[3]));
    }
    // WSS4J leaves some prefixes undeclared, which this serializer mends.
    TransformerFactory.newDefaultInstance().newTransformer().transform(new DOMSource(document), new StreamResult(System.out));
    System.out.flush();
  }

  static List<WSEncryptionPart> parts(String body, String session, WSEncryptionPart... more) {
    List<WSEncryptionPart> parts = new ArrayList<>(List.of(more));
    parts.add(new WSEncryptionPart("Body", document.getDocumentElement().getNamespaceURI(), body));
    parts.add(new WSEncryptionPart("Session", "urn:test", session));
    return parts;
  }

  static WSEncryptionPart timestamp() {
    return new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "");
  }

  /** Prints what each signature covers, what was encrypted, and what is confirmed. `key` is that of the request. */
  static void check(byte[] key) throws Exception {
    for (WSSecurityEngineResult result : new WSSecurityEngine().processSecurityHeader(document, null, callbacks -> {
      for (var callback : callbacks) {
        ((WSPasswordCallback) callback).setPassword("secret");
        if (((WSPasswordCallback) callback).getUsage() == WSPasswordCallback.SECRET_KEY) ((WSPasswordCallback) callback).setKey(key);
      }
    }, crypto)) {
      int action = (Integer) result.get(WSSecurityEngineResult.TAG_ACTION);
      List<?> references = (List<?>) result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS);
      if (references != null)
        for (Object one : references)
          System.out.println((action == WSConstants.SIGN ? "signed " : "decrypted ") + ((WSDataRef) one).getName().getLocalPart());
      if (result.get(WSSecurityEngineResult.TAG_SIGNATURE_CONFIRMATION) instanceof SignatureConfirmation confirmation)
        System.out.println("confirmed " + Base64.encode(confirmation.getSignatureValue()).replaceAll("\\s", ""));
    }
  }

  /** A request under a symmetric binding. Prints its key first. */
  static void derive(int version) throws Exception {
    WSSecEncryptedKey key = new WSSecEncryptedKey();
    key.setUserInfo("peer");
    key.setKeyEncAlgo(WSConstants.KEYTRANSPORT_RSAOEP);
    key.prepare(document, crypto);
    WSSecDKSign signature = new WSSecDKSign();
    signature.setWscVersion(version);
    signature.setExternalKey(key.getEphemeralKey(), key.getId());
    signature.setSignatureAlgorithm(WSConstants.HMAC_SHA1);
    signature.setParts(parts("", "", timestamp()));
    signature.build(document, header);
    WSSecDKEncrypt encryption = new WSSecDKEncrypt();
    encryption.setWscVersion(version);
    encryption.setExternalKey(key.getEphemeralKey(), key.getId());
    encryption.setSymmetricEncAlgorithm(WSConstants.AES_128);
    encryption.setParts(parts("Content", "Header", new WSEncryptionPart("Signature", WSConstants.SIG_NS, "Element")));
    encryption.build(document, header);
    key.prependToHeader(header);
    System.out.println(Base64.encode(key.getEphemeralKey()));
  }

  /** A reply under an asymmetric binding. */
  static void confirm(String own, byte[] value) throws Exception {
    WSSecSignatureConfirmation confirmation = new WSSecSignatureConfirmation();
    confirmation.build(document, value, header);
    WSSecSignature signature = new WSSecSignature();
    signature.setUserInfo(own, "secret");
    signature.setKeyIdentifierType(WSConstants.THUMBPRINT_IDENTIFIER);
    signature.setParts(parts("", "", timestamp(), new WSEncryptionPart(confirmation.getId())));
    signature.build(document, crypto, header);
    WSSecEncrypt encryption = new WSSecEncrypt();
    encryption.setUserInfo("peer");
    encryption.setKeyEnc(WSConstants.KEYTRANSPORT_RSAOEP);
    encryption.setParts(parts("Content", "Header"));
    encryption.build(document, crypto, header);
  }
}
