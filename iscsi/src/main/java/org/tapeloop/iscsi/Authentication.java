package org.tapeloop.iscsi;

import static java.util.Objects.requireNonNull;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The security stage of one login: the choice of a method, and then CHAP (RFC 7143, 12.1.3). */
final class Authentication {
    /** The CHAP name that the library gives in mutual CHAP. */
    private static final String TARGET_USER = "tapeloop";

    private static final int MAX_BINARY_BYTES = 1024;

    /** By their numbers in CHAP_A. */
    private static final Map<String, String> HASHES = Map.of("5", "MD5", "6", "SHA-1", "7", "SHA-256", "8", "SHA3-256");

    private enum Step {
        METHOD,
        ALGORITHM,
        RESPONSE,
        DONE
    }

    private final @Nullable ChapSecrets secrets;
    private final RandomGenerator random;
    private Step step = Step.METHOD;
    private String hash = "";
    private int identifier;
    private byte[] challenge = {};
    private boolean mutual;

    Authentication(@Nullable ChapSecrets secrets, RandomGenerator random) {
        this.secrets = secrets;
        this.random = random;
    }

    static boolean owns(String key) {
        return key.equals("AuthMethod") || key.startsWith("CHAP_");
    }

    /** Whether the login may leave the security stage, or skip it. */
    boolean isSatisfied() {
        return secrets == null || step == Step.DONE;
    }

    /** As {@link SessionStatus#authentication} has it. */
    String result() {
        return secrets == null ? "none" : mutual ? "mutual" : "one-way";
    }

    /** Takes the keys of one request in the security stage. */
    void answer(Map<String, String> keys, TextKeys reply) throws LoginFailure {
        if (secrets == null) {
            if (keys.containsKey("AuthMethod")) {
                chooseMethod(keys, "None", reply);
            }
            return;
        }
        // An initiator may send its names first, and begin to authenticate in its next request.
        if (step == Step.METHOD && !keys.containsKey("AuthMethod")) {
            return;
        }
        step = switch (step) {
            case METHOD -> {
                chooseMethod(keys, "CHAP", reply);
                yield Step.ALGORITHM;
            }
            case ALGORITHM -> {
                challenge(keys, reply);
                yield Step.RESPONSE;
            }
            case RESPONSE -> {
                verify(secrets, keys);
                if (keys.containsKey("CHAP_I") || keys.containsKey("CHAP_C")) {
                    proveTarget(secrets, keys, reply);
                }
                yield Step.DONE;
            }
            case DONE -> Step.DONE;
        };
    }

    boolean hasBegun() {
        return step != Step.METHOD;
    }

    private static void chooseMethod(Map<String, String> keys, String method, TextKeys reply) throws LoginFailure {
        if (!TextKeys.list(require(keys, "AuthMethod")).contains(method)) {
            throw failure("it does not offer AuthMethod=" + method);
        }
        reply.add("AuthMethod", method);
    }

    private void challenge(Map<String, String> keys, TextKeys reply) throws LoginFailure {
        String algorithm = TextKeys.list(require(keys, "CHAP_A")).stream()
                .filter(HASHES::containsKey)
                .findFirst()
                .orElseThrow(() -> failure("it offers no known CHAP algorithm"));
        hash = requireNonNull(HASHES.get(algorithm));
        identifier = random.nextInt(256);
        challenge = new byte[newDigest().getDigestLength()];
        random.nextBytes(challenge);
        reply.add("CHAP_A", algorithm);
        reply.add("CHAP_I", identifier);
        reply.add("CHAP_C", hex(challenge));
    }

    private void verify(ChapSecrets known, Map<String, String> keys) throws LoginFailure {
        boolean proven =
                MessageDigest.isEqual(response(identifier, known.initiator, challenge), binary(keys, "CHAP_R"));
        if (!require(keys, "CHAP_N").equals(known.user) || !proven) {
            throw failure("its CHAP name or secret is wrong");
        }
    }

    private void proveTarget(ChapSecrets known, Map<String, String> keys, TextKeys reply) throws LoginFailure {
        if (known.target == null) {
            throw failure("it asks for mutual CHAP, and the library has no secret for it");
        }
        int theirIdentifier =
                TextKeys.number(require(keys, "CHAP_I"), 0, 255).orElseThrow(() -> failure("CHAP_I is out of range"));
        byte[] theirChallenge = binary(keys, "CHAP_C");
        if (Arrays.equals(theirChallenge, challenge)) {
            throw failure("it sent the library's own challenge back");
        }
        reply.add("CHAP_N", TARGET_USER);
        reply.add("CHAP_R", hex(response(theirIdentifier, known.target, theirChallenge)));
        mutual = true;
    }

    /** RFC 1994: the hash of the identifier, the secret and the challenge. */
    private byte[] response(int id, byte[] secret, byte[] toChallenge) {
        MessageDigest digest = newDigest();
        digest.update((byte) id);
        digest.update(secret);
        return digest.digest(toChallenge);
    }

    private MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance(hash);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String hex(byte[] bytes) {
        return "0x" + HexFormat.of().formatHex(bytes);
    }

    /** A value in hexadecimal after {@code 0x}, or in base 64 after {@code 0b}. */
    private static byte[] binary(Map<String, String> keys, String key) throws LoginFailure {
        String value = require(keys, key);
        String digits = value.substring(Math.min(2, value.length()));
        byte[] bytes = {};
        try {
            if (value.regionMatches(true, 0, "0x", 0, 2)) {
                bytes = HexFormat.of().parseHex("0".repeat(digits.length() % 2) + digits);
            } else if (value.regionMatches(true, 0, "0b", 0, 2)) {
                bytes = Base64.getDecoder().decode(digits);
            }
        } catch (IllegalArgumentException e) {
            throw failure(key + " has a wrong digit");
        }
        if (bytes.length == 0 || bytes.length > MAX_BINARY_BYTES) {
            throw failure(key + " is not a binary value of 1 to " + MAX_BINARY_BYTES + " bytes");
        }
        return bytes;
    }

    private static String require(Map<String, String> keys, String key) throws LoginFailure {
        String value = keys.get(key);
        if (value == null) {
            throw failure("it sent no " + key);
        }
        return value;
    }

    private static LoginFailure failure(String why) {
        return new LoginFailure(LoginStatus.AUTHENTICATION_FAILURE, why);
    }
}
