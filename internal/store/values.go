package store

// This file packs the values of a record, as compressed JSON.

import (
	"encoding/json"
	"fmt"

	"github.com/klauspost/compress/zstd"
	bolt "go.etcd.io/bbolt"
)

// These fail only on options that are not valid.
var (
	packer, _   = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
	unpacker, _ = zstd.NewReader(nil)
)

func decode(packed []byte, value any) error {
	if packed == nil {
		return nil
	}
	data, err := unpacker.DecodeAll(packed, nil)
	if err == nil {
		err = json.Unmarshal(data, value)
	}
	if err != nil {
		return fmt.Errorf("the store is damaged: %w", err)
	}
	return nil
}

// get leaves value as it is if the bucket lacks the key.
func get(bucket *bolt.Bucket, key string, value any) error {
	return decode(bucket.Get([]byte(key)), value)
}

func put(bucket *bolt.Bucket, key string, value any) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return bucket.Put([]byte(key), packer.EncodeAll(data, nil))
}
