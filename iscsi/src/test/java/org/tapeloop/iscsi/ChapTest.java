package org.tapeloop.iscsi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The gate knows host a, which has both secrets, and host one-way. Both reach only drive0. */
class ChapTest {
    private static final String SECRET = "the host's secret";
    private static final String TARGET_SECRET = "the library's secret";
    private static final int TRANSIT = 0x81;

    private final Rig rig = new Rig(new Gate() {
        @Override
        public boolean knows(String initiator) {
            return initiator.endsWith(":a") || initiator.endsWith(":one-way");
        }

        @Override
        public boolean admits(String initiator, String port) {
            return port.equals("drive0");
        }

        @Override
        public ChapSecrets secretsOf(String initiator) {
            return new ChapSecrets(
                    "user", SECRET.getBytes(UTF_8), initiator.endsWith(":a") ? TARGET_SECRET.getBytes(UTF_8) : null);
        }
    });
    private final Host host = new Host(rig, "a");

    @AfterEach
    void close() {
        rig.close();
    }

    private static Host.Pdu challenge(Host from, String target, String algorithms) {
        Host.Pdu method = from.begin(TRANSIT, target, "AuthMethod=None,CHAP");
        assertThat(method.keys()).contains("AuthMethod=CHAP");
        assertThat(method.u8(1)).as("no transit yet").isZero();
        return from.login(0, "CHAP_A=" + algorithms);
    }

    private static byte[] hash(String algorithm, String id, String secret, String challenge) throws Exception {
        MessageDigest digest = MessageDigest.getInstance(algorithm);
        digest.update((byte) Integer.parseInt(id));
        digest.update(secret.getBytes(UTF_8));
        return digest.digest(HexFormat.of().parseHex(challenge.substring(2)));
    }

    private static String proof(Host.Pdu challenge, String secret) throws Exception {
        return "CHAP_R=0x"
                + HexFormat.of().formatHex(hash("MD5", challenge.value("CHAP_I"), secret, challenge.value("CHAP_C")));
    }

    @ParameterizedTest
    @CsvSource({"5, MD5", "'99,6,5', SHA-1", "'7,6,5', SHA-256", "'8,7', SHA3-256"})
    void eachSideProvesItself(String offer, String algorithm) throws Exception {
        Host.Pdu challenge = challenge(host, Rig.TARGET, offer);
        byte[] response = hash(algorithm, challenge.value("CHAP_I"), SECRET, challenge.value("CHAP_C"));
        Host.Pdu answer = host.login(
                TRANSIT,
                "CHAP_N=user",
                "CHAP_R=0b" + Base64.getEncoder().encodeToString(response),
                "CHAP_I=7",
                "CHAP_C=0x123456789");
        assertThat(answer.keys())
                .containsExactly(
                        "CHAP_N=tapeloop",
                        "CHAP_R=0x" + HexFormat.of().formatHex(hash(algorithm, "7", TARGET_SECRET, "0x0123456789")));
        assertThat(host.login(Host.TO_FULL_FEATURE).loginStatus()).isZero();
        assertThat(rig.portal.sessions().get(0).authentication()).isEqualTo("mutual");
    }

    @ParameterizedTest
    @CsvSource({"user, another secret", "other, " + SECRET, "user, " + TARGET_SECRET})
    void aWrongNameOrSecretFailsAndLeavesTheRealHostsSessionAlone(String user, String secret) throws Exception {
        host.login(0x83, "CHAP_N=user", proof(challenge(host, Rig.TARGET, "5"), SECRET));
        Host second = new Host(rig, "a");
        Host.Pdu answer = second.login(
                0x83, "CHAP_N=" + user, proof(challenge(second, Rig.TARGET, "5"), secret), "CHAP_I=1", "CHAP_C=0x01");
        assertThat(answer.loginStatus()).isEqualTo(0x0201);
        assertThat(answer.keys()).isEmpty();
        assertThat(host.testUnitReady()).isEqualTo("6/29/00");
        assertThat(rig.portal.sessions().get(0).authentication()).isEqualTo("one-way");
        assertThat(rig.portal.logins.get(LoginStatus.AUTHENTICATION_FAILURE)).isOne();
    }

    @ParameterizedTest
    @CsvSource({"a, true", "one-way, false"})
    void theLibraryAnswersNeitherItsOwnChallengeNorOneThatItHasNoSecretFor(String name, boolean reflects)
            throws Exception {
        Host asker = new Host(rig, name);
        Host.Pdu challenge = challenge(asker, Rig.TARGET, "5");
        String back = "CHAP_C=" + (reflects ? challenge.value("CHAP_C") : "0x01");
        assertThat(asker.login(TRANSIT, "CHAP_N=user", proof(challenge, SECRET), "CHAP_I=1", back)
                        .loginStatus())
                .isEqualTo(0x0201);
    }

    @ParameterizedTest
    @CsvSource({"0x87, X-a=b", "0x04, AuthMethod=CHAP", "0x83, X-a=b", "0x81, AuthMethod=None"})
    void chapCannotBeLeftOut(int flags, String key) {
        assertThat(host.begin(flags, Rig.TARGET, key).loginStatus()).isEqualTo(0x0201);
        assertThat(new Host(rig, "a").begin(flags, null, key).loginStatus()).isEqualTo(0x0201);
    }

    @Test
    void chapCannotBeLeftHalfway() {
        challenge(host, Rig.TARGET, "5");
        assertThat(host.login(0x83).loginStatus()).isEqualTo(0x0201);
    }

    @Test
    void theGateHidesAndRefusesWhatAHostIsNotGiven() throws Exception {
        assertThat(new Host(rig, "stranger").begin(TRANSIT, null).loginStatus()).isEqualTo(0x0202);
        assertThat(new Host(rig, "a").begin(TRANSIT, Rig.OTHER_TARGET).loginStatus())
                .isEqualTo(0x0202);

        host.login(0x83, "CHAP_N=user", proof(challenge(host, null, "5"), SECRET));
        host.send(host.request(0x04, Host.FINAL).setInt(20, -1), Host.text("SendTargets=All"));
        assertThat(host.next().keys()).containsExactly("TargetName=" + Rig.TARGET, "TargetAddress=127.0.0.1:3260,1");
    }
}
