package org.tapeloop.appliance.http;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.TextFiles;

/** Certificates and keys as OpenSSL writes them. What is wrong is an IllegalArgumentException that shows none of a key. */
public final class Pem {
    private static final Logger LOG = LoggerFactory.getLogger(Pem.class);
    private static final String PKCS8 = "PRIVATE KEY";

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
        PrivateKey key = keyOf(chain.get(0).getPublicKey(), keyFile)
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

    private static Optional<PrivateKey> keyOf(PublicKey certified, Path file) {
        PemObject block = blocks(file, PKCS8).get(0);
        if (block.getType().startsWith("ENCRYPTED") || !block.getHeaders().isEmpty()) {
            throw new IllegalArgumentException(file + " has a passphrase; openssl pkey writes a copy without one");
        }
        try {
            // The older RSA and EC forms are what PKCS #8 wraps, and the certificate names the algorithm.
            byte[] pkcs8 = block.getType().equals(PKCS8)
                    ? block.getContent()
                    : new PrivateKeyInfo(
                                    SubjectPublicKeyInfo.getInstance(certified.getEncoded())
                                            .getAlgorithm(),
                                    ASN1Primitive.fromByteArray(block.getContent()))
                            .getEncoded();
            PrivateKey key =
                    KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            return Optional.of(key).filter(each -> isPair(certified, each));
        } catch (IOException | GeneralSecurityException e) {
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
