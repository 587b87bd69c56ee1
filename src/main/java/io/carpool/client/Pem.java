package io.carpool.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** TLS from the PEM files that openssl writes. */
@Internal
public final class Pem {
  private static final Pattern KEY =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]*)-----END PRIVATE KEY-----");

  private Pem() {}

  /** Sockets that trust the certificates of this file, and no others. */
  public static SSLSocketFactory trusting(Path certificates) {
    try {
      KeyStore store = emptyStore();
      for (Certificate certificate : chain(certificates)) {
        store.setCertificateEntry("trusted" + store.size(), certificate);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (IOException | GeneralSecurityException e) {
      throw unreadable(certificates);
    }
  }

  /** The context of a server with this certificate chain and key. */
  public static SSLContext serving(Path certificates, Path key) {
    Certificate[] chain = chain(certificates);
    try {
      Matcher found = KEY.matcher(Files.readString(key, ISO_8859_1));
      if (found.find()) {
        PrivateKey secret =
            KeyFactory.getInstance(chain[0].getPublicKey().getAlgorithm())
                .generatePrivate(
                    new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(found.group(1))));
        KeyStore store = emptyStore();
        char[] password = "in memory only".toCharArray();
        store.setKeyEntry("carpool", secret, password, chain);
        KeyManagerFactory keys =
            KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, password);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        return context;
      }
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      // Refused below.
    }
    throw new BadInput(
        key
            + ": it cannot be read as the certificate's key, in unencrypted PKCS#8. Convert it"
            + " with: openssl pkcs8 -topk8 -nocrypt");
  }

  private static Certificate[] chain(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      Certificate[] chain =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(in)
              .toArray(Certificate[]::new);
      if (chain.length > 0) {
        return chain;
      }
    } catch (IOException | GeneralSecurityException e) {
      // Refused below.
    }
    throw unreadable(file);
  }

  private static KeyStore emptyStore() throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }

  private static BadInput unreadable(Path file) {
    return new BadInput(file + ": it cannot be read as a PEM certificate. Check the path");
  }
}
