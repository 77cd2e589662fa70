package org.tapeloop.appliance.http;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** What is stored of an HTTP token: its Argon2id hash (RFC 9106), written as a PHC string. */
public final class TokenHash {
    private static final Pattern PHC = Pattern.compile(
            "\\$argon2id\\$v=19\\$m=(\\d{1,9}),t=(\\d{1,9}),p=(\\d{1,9})\\$([A-Za-z0-9+/]{11,86})\\$([A-Za-z0-9+/]{22,86})");
    private static final int TOKEN_BYTES = 32;
    private static final int SALT_BYTES = 16;
    private static final int HASH_BYTES = 32;
    private static final Cost OWN_COST = new Cost(19 * 1024, 2, 1);

    /** Strangers can have a hash computed, and it must fit the heap. */
    private static final Cost MAX_COST = new Cost(64 * 1024, 8, 8);

    private record Cost(int memoryKib, int passes, int lanes) {
        boolean isAtMost(Cost other) {
            return memoryKib <= other.memoryKib && passes <= other.passes && lanes <= other.lanes;
        }

        @Override
        public String toString() {
            return "m=" + memoryKib + ",t=" + passes + ",p=" + lanes;
        }
    }

    private final Cost cost;
    private final byte[] salt;
    private final byte[] hash;

    private TokenHash(Cost cost, byte[] salt, byte[] hash) {
        this.cost = cost;
        this.salt = salt;
        this.hash = hash;
    }

    /** 256 random bits, in hexadecimal. */
    public static String newToken() {
        return HexFormat.of().formatHex(random(TOKEN_BYTES));
    }

    public static TokenHash of(String token) {
        byte[] salt = random(SALT_BYTES);
        return new TokenHash(OWN_COST, salt, argon2id(token, OWN_COST, salt, HASH_BYTES));
    }

    /** Its errors do not repeat the text, which may be the token itself by mistake. */
    public static TokenHash parse(String text) {
        Matcher parts = PHC.matcher(text.strip());
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    "this is not a hash that begins with $argon2id$v=19$, as tapeloop token prints one; in a shell it needs single quotes");
        }
        Cost cost = new Cost(
                Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)));
        Cost least = new Cost(8 * cost.lanes, 1, 1);
        if (!cost.isAtMost(MAX_COST) || !least.isAtMost(cost)) {
            throw new IllegalArgumentException("the hash's cost must be from m=8p,t=1,p=1 to " + MAX_COST);
        }
        Base64.Decoder base64 = Base64.getDecoder();
        return new TokenHash(cost, base64.decode(parts.group(4)), base64.decode(parts.group(5)));
    }

    /** Slow on purpose. */
    boolean matches(String token) {
        return MessageDigest.isEqual(hash, argon2id(token, cost, salt, hash.length));
    }

    public String phcString() {
        Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
        return "$argon2id$v=19$" + cost + "$" + base64.encodeToString(salt) + "$" + base64.encodeToString(hash);
    }

    private static byte[] argon2id(String token, Cost cost, byte[] salt, int length) {
        Argon2BytesGenerator generator = new Argon2BytesGenerator();
        generator.init(new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withMemoryAsKB(cost.memoryKib)
                .withIterations(cost.passes)
                .withParallelism(cost.lanes)
                .withSalt(salt)
                .build());
        byte[] hash = new byte[length];
        generator.generateBytes(token.getBytes(StandardCharsets.UTF_8), hash);
        return hash;
    }

    private static byte[] random(int length) {
        byte[] bytes = new byte[length];
        new SecureRandom().nextBytes(bytes);
        return bytes;
    }
}
