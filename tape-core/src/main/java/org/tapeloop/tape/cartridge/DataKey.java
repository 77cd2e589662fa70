package org.tapeloop.tape.cartridge;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * A host's AES-256-GCM key, which no method gives back. One thread at a time may seal and open with it.
 *
 * <p>A block's metadata is its nonce (12 bytes), a key check (8) and the key's labels. Nonces count up from a random
 * start and do not depend on the position, so neither an overwrite nor a crash repeats one.
 */
public final class DataKey {
    public static final int KEY_BYTES = 32;
    static final int TAG_BYTES = 16;

    private static final int NONCE_BYTES = 12;
    private static final int CHECK_BYTES = 8;
    static final int LABELS_AT = NONCE_BYTES + CHECK_BYTES;

    private static final int MAX_LABEL_BYTES = 1024;
    private static final byte[] CHECK_PURPOSE = "Tapeloop key check".getBytes(StandardCharsets.US_ASCII);
    private static final SecureRandom RANDOM = new SecureRandom();

    private final SecretKeySpec key;
    private final byte[] labels;
    private final Cipher cipher;
    private final Mac mac;
    private final int nonceHigh = RANDOM.nextInt();
    private long nonceLow = RANDOM.nextLong();

    /** {@code labels} are stored in the clear with each block, so that a host can find the key again. */
    public DataKey(byte[] key, byte[] labels) {
        if (key.length != KEY_BYTES || labels.length > MAX_LABEL_BYTES) {
            throw new IllegalArgumentException("a key has 32 bytes, and its labels at most " + MAX_LABEL_BYTES);
        }
        this.key = new SecretKeySpec(key, "AES");
        this.labels = labels.clone();
        try {
            cipher = Cipher.getInstance("AES/GCM/NoPadding");
            mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java has no AES-256-GCM", e);
        }
    }

    public byte[] labels() {
        return labels.clone();
    }

    int metadataLength() {
        return LABELS_AT + labels.length;
    }

    /** Puts the metadata, the cipher text and the tag. The tag also covers {@code context}. */
    void seal(ByteBuffer context, ByteBuffer plain, ByteBuffer out) {
        byte[] metadata = new byte[metadataLength()];
        ByteBuffer.wrap(metadata)
                .putInt(nonceHigh)
                .putLong(nonceLow++)
                .put(check(metadata))
                .put(labels);
        try {
            start(Cipher.ENCRYPT_MODE, metadata, context);
            cipher.doFinal(plain, out.put(metadata));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("a block could not be encrypted", e);
        }
    }

    /** Whether a block with that metadata was sealed with this key. */
    boolean fits(byte[] metadata) {
        return MessageDigest.isEqual(check(metadata), Arrays.copyOfRange(metadata, NONCE_BYTES, LABELS_AT));
    }

    /** Puts the plain text, and says whether the tag was right. */
    boolean open(ByteBuffer context, byte[] metadata, ByteBuffer sealed, ByteBuffer out) {
        try {
            start(Cipher.DECRYPT_MODE, metadata, context);
            cipher.doFinal(sealed, out);
            return true;
        } catch (AEADBadTagException e) {
            return false;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("a block could not be decrypted", e);
        }
    }

    private void start(int mode, byte[] metadata, ByteBuffer context) throws GeneralSecurityException {
        cipher.init(mode, key, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, metadata, 0, NONCE_BYTES));
        cipher.updateAAD(metadata);
        cipher.updateAAD(context);
    }

    /** The key check for a block. It depends on the nonce, so it does not reveal which blocks share a key. */
    private byte[] check(byte[] metadata) {
        mac.update(CHECK_PURPOSE);
        mac.update(metadata, 0, NONCE_BYTES);
        return Arrays.copyOf(mac.doFinal(), CHECK_BYTES);
    }
}
