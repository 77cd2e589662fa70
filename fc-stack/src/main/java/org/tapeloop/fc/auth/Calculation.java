package org.tapeloop.fc.auth;

import java.math.BigInteger;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.agreement.srp.SRP6StandardGroups;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.params.SRP6GroupParameters;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * One end's arithmetic in one transaction. It is made on the worker, so that the port thread neither loads Bouncy
 * Castle nor waits for a modular exponentiation.
 *
 * <pre>
 *   Ca = H(C || g^xy mod p), or C itself in the NULL group
 *   R  = H(the transaction identifier's low byte || secret || Ca)
 * </pre>
 */
final class Calculation {
    private static final int EXPONENT_BYTES = 32;

    final ChapHash hash;
    final DhGroup group;
    final byte[] challenge;

    /** As long as the modulus, and so empty in the NULL group. */
    final byte[] dhValue;

    private final int transactionId;
    private final BigInteger exponent;

    Calculation(ChapHash hash, DhGroup group, int transactionId, RandomGenerator random) {
        this.hash = hash;
        this.group = group;
        this.transactionId = transactionId;
        challenge = new byte[hash.bytes];
        random.nextBytes(challenge);
        byte[] bits = new byte[EXPONENT_BYTES];
        random.nextBytes(bits);
        exponent = new BigInteger(1, bits);
        dhValue = group == DhGroup.NULL ? new byte[0] : power(parameters().getG());
    }

    /** DH-CHAP has the groups of SRP. */
    private SRP6GroupParameters parameters() {
        return switch (group) {
            case DH_1024 -> SRP6StandardGroups.rfc5054_1024;
            case DH_1536 -> SRP6StandardGroups.rfc5054_1536;
            case DH_2048 -> SRP6StandardGroups.rfc5054_2048;
            case NULL -> throw new IllegalStateException("the NULL group has no modulus");
        };
    }

    private byte[] power(BigInteger base) {
        return BigIntegers.asUnsignedByteArray(
                group.bytes, base.modPow(exponent, parameters().getN()));
    }

    /** The shared key; none for a value of the wrong length, or for 0, 1 and p-1 and above, which would fix the key. */
    Optional<byte[]> agree(byte[] theirValue) {
        if (theirValue.length != group.bytes) {
            return Optional.empty();
        }
        if (group == DhGroup.NULL) {
            return Optional.of(theirValue);
        }
        BigInteger value = new BigInteger(1, theirValue);
        BigInteger minusOne = parameters().getN().subtract(BigInteger.ONE);
        return value.compareTo(BigInteger.ONE) > 0 && value.compareTo(minusOne) < 0
                ? Optional.of(power(value))
                : Optional.empty();
    }

    /** An initiator must respond even if it has no secret, and then does so with an empty one. */
    byte[] response(@Nullable Secret secret, byte[] toChallenge, byte[] sharedKey) {
        byte[] augmented = group == DhGroup.NULL ? toChallenge : digest(toChallenge, sharedKey);
        return digest(new byte[] {(byte) transactionId}, secret == null ? new byte[0] : secret.bytes(), augmented);
    }

    private byte[] digest(byte[]... parts) {
        Digest digest = switch (hash) {
            case MD5 -> new MD5Digest();
            case SHA_1 -> new SHA1Digest();
            case SHA_256 -> new SHA256Digest();
            case SHA_384 -> new SHA384Digest();
            case SHA_512 -> new SHA512Digest();
        };
        for (byte[] part : parts) {
            digest.update(part, 0, part.length);
        }
        byte[] result = new byte[hash.bytes];
        digest.doFinal(result, 0);
        return result;
    }
}
