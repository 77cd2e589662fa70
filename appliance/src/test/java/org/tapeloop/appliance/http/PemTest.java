package org.tapeloop.appliance.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.Writer;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.ECPrivateKey;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that are less usual than those which HttpsIT has OpenSSL write. */
class PemTest {
    @TempDir
    Path folder;

    @Test
    void oneUtf16FileMayHoldParametersTheCertificateAndAPkcs1Key() throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance("RSA").generateKeyPair();
        byte[] pkcs1 = PrivateKeyInfo.getInstance(pair.getPrivate().getEncoded())
                .getPrivateKey()
                .getOctets();
        Path file = write(
                new PemObject("DH PARAMETERS", new byte[8]),
                certificate(pair, "SHA256withRSA"),
                new PemObject("RSA PRIVATE KEY", pkcs1));
        assertThat(Pem.serverContext(file, file).isServer()).isTrue();
    }

    @Test
    void aSec1KeyMaySpellItsCurveOut() throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        KeyPair pair = generator.generateKeyPair();
        byte[] sec1 = new org.bouncycastle.asn1.sec.ECPrivateKey(
                        256, ((ECPrivateKey) pair.getPrivate()).getS(), ECNamedCurveTable.getByName("P-256"))
                .getEncoded();
        Path file = write(certificate(pair, "SHA256withECDSA"), new PemObject("EC PRIVATE KEY", sec1));
        assertThat(Pem.serverContext(file, file).isServer()).isTrue();
    }

    @Test
    void anEmptyKeyIsRefusedByItsFilesName() throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
        Path file = write(certificate(pair, "Ed25519"), new PemObject("RSA PRIVATE KEY", new byte[0]));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Pem.serverContext(file, file))
                .withMessageStartingWith(file + " is not the RSA, EC or EdDSA key");
    }

    private static PemObject certificate(KeyPair pair, String signature) throws Exception {
        X500Name name = new X500Name("CN=localhost");
        Date day = Date.from(Instant.EPOCH);
        return new PemObject(
                "CERTIFICATE",
                new JcaX509v3CertificateBuilder(name, BigInteger.ONE, day, day, name, pair.getPublic())
                        .build(new JcaContentSignerBuilder(signature).build(pair.getPrivate()))
                        .getEncoded());
    }

    private Path write(PemObject... blocks) throws IOException {
        Path file = folder.resolve("all.pem");
        try (Writer text = Files.newBufferedWriter(file, StandardCharsets.UTF_16);
                PemWriter pem = new PemWriter(text)) {
            for (PemObject block : blocks) {
                pem.writeObject(block);
            }
        }
        return file;
    }
}
