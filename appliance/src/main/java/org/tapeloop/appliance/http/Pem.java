package org.tapeloop.appliance.http;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.TextFiles;

/** Certificates and keys as OpenSSL writes them. What is wrong is an IllegalArgumentException that shows none of a key. */
public final class Pem {
    private static final Logger LOG = LoggerFactory.getLogger(Pem.class);

    private Pem() {}

    /** Those of the file, which has at least one. */
    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> found = new ArrayList<>();
        for (PemObject block : blocks(file, "CERTIFICATE")) {
            try {
                found.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(block.getContent())));
            } catch (CertificateException e) {
                throw new IllegalArgumentException(file + " has a damaged certificate", e);
            }
        }
        return found;
    }

    static SslContext serverContext(Path certificateFile, Path keyFile) {
        List<X509Certificate> chain = certificates(certificateFile);
        PublicKey certified = chain.get(0).getPublicKey();
        PrivateKey key = key(keyFile, certified)
                .filter(each -> isPair(certified, each))
                .orElseThrow(() -> new IllegalArgumentException(
                        keyFile + " is not the RSA, EC or EdDSA key of the first certificate in " + certificateFile));
        try {
            return SslContextBuilder.forServer(key, chain)
                    .sslProvider(SslProvider.JDK)
                    .build();
        } catch (SSLException e) {
            throw new IllegalArgumentException(
                    "cannot use " + certificateFile + " for TLS; each certificate must be followed by its issuer's", e);
        }
    }

    static void warnIfExpired(Path certificateFile) {
        try {
            certificates(certificateFile).get(0).checkValidity();
        } catch (CertificateException e) {
            LOG.warn("Clients will refuse the certificate in {}: it has expired, or is not valid yet", certificateFile);
        }
    }

    /** The file's first key, unless it is damaged or of a kind that Java lacks. */
    private static Optional<PrivateKey> key(Path file, PublicKey certified) {
        PemObject block = blocks(file, "PRIVATE KEY").get(0);
        // The parser gets this block alone, since it refuses kinds that may stand beside it, such as DH PARAMETERS.
        try (PEMParser parser = new PEMParser(Reader.nullReader()) {
            @Override
            public PemObject readPemObject() {
                return block;
            }
        }) {
            Object parsed = parser.readObject();
            if (parsed instanceof PEMEncryptedKeyPair || parsed instanceof PKCS8EncryptedPrivateKeyInfo) {
                throw new IllegalArgumentException(file + " has a passphrase; openssl pkey writes a copy without one");
            }
            // Java reads only named curves. A SEC 1 key may spell its curve out, so the name is the certificate's.
            PrivateKeyInfo info = parsed instanceof PEMKeyPair pair
                    ? new PrivateKeyInfo(
                            SubjectPublicKeyInfo.getInstance(certified.getEncoded())
                                    .getAlgorithm(),
                            pair.getPrivateKeyInfo().parsePrivateKey())
                    : (PrivateKeyInfo) parsed;
            return Optional.of(new JcaPEMKeyConverter().getPrivateKey(info));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static boolean isPair(PublicKey certified, PrivateKey key) {
        try {
            Signature signature = Signature.getInstance(
                    switch (key.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> key.getAlgorithm();
                    });
            signature.initSign(key);
            signature.update(certified.getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(certified);
            signature.update(certified.getEncoded());
            return signature.verify(signed);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    /** The blocks whose type ends so, of which there is at least one. */
    private static List<PemObject> blocks(Path file, String type) {
        List<PemObject> blocks = new ArrayList<>();
        try (PemReader reader = new PemReader(new StringReader(TextFiles.read(file)))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().endsWith(type)) {
                    blocks.add(block);
                }
            }
        } catch (IOException | IllegalStateException e) {
            throw new IllegalArgumentException(file + " is a damaged PEM file");
        }
        if (blocks.isEmpty()) {
            throw new IllegalArgumentException(file + " has no line -----BEGIN " + type + "-----");
        }
        return blocks;
    }
}
