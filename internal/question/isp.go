package question

import (
	"encoding/json"
	"slices"
)

// WithoutISPPeers drops some peers from isp_config.json. It reports false for text that is not one.
func WithoutISPPeers(text string, gone func(node, address string) bool) ([]byte, bool) {
	var config map[string]any
	if json.Unmarshal([]byte(text), &config) != nil || config == nil {
		return nil, false
	}
	if peers, ok := config["bgpPeers"].([]any); ok {
		config["bgpPeers"] = slices.DeleteFunc(peers, func(entry any) bool {
			peer, _ := entry.(map[string]any)
			node, _ := peer["hostname"].(string)
			address, _ := peer["peerAddress"].(string)
			return gone(node, address)
		})
	}
	return []byte(encode(config)), true
}
